[(block) (table)] @fold
