require('petrel.buffer').prepare()
