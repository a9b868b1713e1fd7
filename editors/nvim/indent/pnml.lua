vim.cmd.runtime({ 'indent/xml.vim', bang = true })
