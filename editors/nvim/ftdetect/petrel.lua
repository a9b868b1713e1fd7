---@param buffer integer?
---@param pattern string
---@return boolean
local function has_line(buffer, pattern)
  return vim.iter(buffer and vim.api.nvim_buf_get_lines(buffer, 0, -1, false) or {}):any(function(line)
    return line:find(pattern) ~= nil
  end)
end

--- Other programs save `.net` files too, so the lines decide.
---@param buffer integer?
---@return string?
local function net(_, buffer)
  if has_line(buffer, '^%s*tr%s+%S') or has_line(buffer, '^%s*pl%s+%S') then
    return 'tina'
  elseif has_line(buffer, '^%s*PLACE%f[%W]') and has_line(buffer, 'MARKING') then
    return 'lola'
  elseif has_line(buffer, '^PEP%s*$') then
    return 'pep'
  end
end

--- A `.g` file is more often a grammar, and then keeps Neovim's own filetype.
---@param buffer integer?
---@return string?
local function graph(_, buffer)
  return has_line(buffer, '^%s*%.graph%f[%W]') and 'stg' or nil
end

vim.filetype.add({
  extension = { petri = 'petri', pnml = 'pnml', tapn = 'pnml', ndr = 'ndr', lola = 'lola', apt = 'apt', apn = 'apt', ll_net = 'pep' },
  pattern = {
    ['.*%.[Pp][Ee][Tt][Rr][Ii]'] = 'petri',
    ['.*%.[Pp][Nn][Mm][Ll]'] = 'pnml',
    ['.*%.[Nn][Ee][Tt]'] = net,
    ['.*%.g'] = graph,
  },
})

-- A new file has no lines to go by until some are typed. Neovim takes one that starts with a comment for `conf`.
vim.api.nvim_create_autocmd({ 'InsertLeave', 'BufWritePost' }, {
  group = vim.api.nvim_create_augroup('petrel.filetype', {}),
  pattern = '*.[Nn][Ee][Tt]',
  nested = true,
  callback = function(event)
    local filetype = vim.list_contains({ '', 'conf' }, vim.bo[event.buf].filetype) and net(event.file, event.buf)
    if filetype then
      vim.bo[event.buf].filetype = filetype
    end
  end,
})
