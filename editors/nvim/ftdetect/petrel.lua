--- Other programs save `.net` files too, so one counts as Tina's only if it has a `tr` or `pl` line.
---@param buffer integer?
---@return string?
local function tina(_, buffer)
  for _, line in ipairs(buffer and vim.api.nvim_buf_get_lines(buffer, 0, -1, false) or {}) do
    if line:find('^%s*tr%s+%S') or line:find('^%s*pl%s+%S') then
      return 'tina'
    end
  end
end

vim.filetype.add({
  extension = { petri = 'petri', pnml = 'pnml', tapn = 'pnml' },
  pattern = { ['.*%.[Pp][Ee][Tt][Rr][Ii]'] = 'petri', ['.*%.[Pp][Nn][Mm][Ll]'] = 'pnml', ['.*%.[Nn][Ee][Tt]'] = tina },
})

-- A new file has no lines to go by until some are typed. Neovim takes one that starts with a comment for `conf`.
vim.api.nvim_create_autocmd({ 'InsertLeave', 'BufWritePost' }, {
  group = vim.api.nvim_create_augroup('petrel.filetype', {}),
  pattern = '*.[Nn][Ee][Tt]',
  nested = true,
  callback = function(event)
    if vim.list_contains({ '', 'conf' }, vim.bo[event.buf].filetype) and tina(event.file, event.buf) then
      vim.bo[event.buf].filetype = 'tina'
    end
  end,
})
