vim.cmd.runtime({ 'ftplugin/xml.vim', bang = true })
vim.treesitter.language.register('xml', 'pnml')
require('petrel.server').warn_if_missing()
