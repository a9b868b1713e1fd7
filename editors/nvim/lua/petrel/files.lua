--- Nets in and out: the examples, the language reference and exports.
local server = require('petrel.server')

local M = {}

--- The plugin is the folder editors/nvim of a clone.
local root = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h:h')

local FORMAT_OF_EXTENSION = {
  svg = 'svg',
  tex = 'tikz',
  dot = 'dot',
  gv = 'dot',
  pnml = 'pnml',
  net = 'net',
  ndr = 'ndr',
  lola = 'lola',
  petri = 'petri',
}
local FILETYPE_OF_EXTENSION = { petri = 'petri', net = 'tina', pnml = 'pnml' }

---@param path string
---@return string
local function extension(path)
  return vim.fn.fnamemodify(path, ':e'):lower()
end

---@param path string
---@param text string
---@return boolean
function M.write(path, text)
  local ok, failure = pcall(vim.fn.writefile, vim.split(text, '\n'), path, 'b')
  if not ok then
    server.tell(tostring(failure))
  end
  return ok
end

---@return string[]
function M.examples()
  local folder = root .. '/examples'
  return vim.tbl_filter(function(name)
    return FILETYPE_OF_EXTENSION[extension(name)] ~= nil
  end, vim.fn.isdirectory(folder) == 1 and vim.fn.readdir(folder) or {})
end

--- Opens an unsaved copy of an example, under its name in the working directory, or with a number if that is taken.
---@param name string?
function M.open_example(name)
  local names = M.examples()
  if #names == 0 then
    return server.tell('the examples are not in ' .. root)
  elseif not name then
    return vim.ui.select(names, { prompt = 'Example' }, function(chosen)
      return chosen and M.open_example(chosen)
    end)
  elseif not vim.list_contains(names, name) then
    return server.tell(('there is no example %s, only %s'):format(name, table.concat(names, ', ')))
  end
  local copy, number = name, 1
  while vim.uv.fs_stat(copy) or vim.fn.bufexists(copy) == 1 do
    number = number + 1
    copy = ('%s-%d.%s'):format(vim.fn.fnamemodify(name, ':r'), number, extension(name))
  end
  vim.cmd.edit({ vim.fn.fnameescape(copy), mods = { hide = true } })
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.fn.readfile(root .. '/examples/' .. name))
  vim.bo.filetype = FILETYPE_OF_EXTENSION[extension(name)]
end

function M.show_language()
  local path = root .. '/docs/language.md'
  if not vim.uv.fs_stat(path) then
    return server.tell(path .. ' is missing')
  end
  vim.cmd.sview(vim.fn.fnameescape(path))
end

--- Writes a buffer's net in the format that the file's extension names.
---@param buffer integer
---@param name string?
---@param may_replace boolean
function M.export(buffer, name, may_replace)
  local format = name and FORMAT_OF_EXTENSION[extension(name)]
  if not name or not format then
    return server.tell('name a file that ends in .' .. table.concat(vim.fn.sort(vim.tbl_keys(FORMAT_OF_EXTENSION)), ', .'))
  end
  local path, source = vim.fs.abspath(vim.fn.expandcmd(name)), vim.api.nvim_buf_get_name(buffer)
  if (vim.uv.fs_realpath(path) or path) == (vim.uv.fs_realpath(source) or source) then
    return server.tell(('nothing was exported: %s is the source'):format(name))
  elseif vim.uv.fs_stat(path) and not may_replace then
    return server.tell(('%s exists. To replace it, run :Petrel! export'):format(name))
  end
  server.request(buffer, 'petrel/convert', { to = format }, function(result)
    if M.write(path, result.text) then
      local losses = #result.warnings > 0 and ', but ' .. table.concat(result.warnings, '; ') or ''
      server.tell('exported ' .. vim.fn.fnamemodify(path, ':~:.') .. losses, losses == '' and vim.log.levels.INFO or vim.log.levels.WARN)
    end
  end)
end

return M
