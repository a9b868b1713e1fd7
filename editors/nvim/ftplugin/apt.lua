vim.bo.commentstring = '// %s'
vim.b.undo_ftplugin = 'setlocal commentstring<'
require('petrel.server').warn_if_missing()
