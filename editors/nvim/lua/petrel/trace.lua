--- A witness in full, as a table in a window of its own that follows the text.
local server = require('petrel.server')

local M = {}

--- The title and a blank line.
local LINES_ABOVE = 2

---@class petrel.Table
---@field buffer integer
---@field id string? without one, the most important witness is shown
---@field lines { text: string, range: lsp.Range|vim.NIL|nil }[]
---@field encoding 'utf-8'|'utf-16'|'utf-32'|nil

--- The table of each net's buffer that has one.
---@type table<integer, petrel.Table>
local tables = {}

---@param shown petrel.Table
---@param title string
local function write(shown, title)
  if vim.api.nvim_buf_is_valid(shown.buffer) then
    local texts = vim.tbl_map(function(line)
      return line.text
    end, shown.lines)
    vim.bo[shown.buffer].modifiable = true
    vim.api.nvim_buf_set_lines(shown.buffer, 0, -1, true, vim.list_extend({ title, '' }, texts))
    vim.bo[shown.buffer].modifiable = false
  end
end

---@param source integer
local function go_to_transition(source)
  local shown = tables[source]
  local range = (shown.lines[vim.fn.line('.') - LINES_ABOVE] or {}).range
  if type(range) == 'table' then
    vim.lsp.util.show_document({ uri = vim.uri_from_bufnr(source), range = range }, shown.encoding, { reuse_win = true })
  end
end

---@param source integer
---@return integer
local function new_buffer(source)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, ('petrel://%d/trace of %s'):format(source, vim.fs.basename(vim.api.nvim_buf_get_name(source))))
  vim.bo[buffer].bufhidden = 'wipe'
  vim.keymap.set('n', '<CR>', function()
    go_to_transition(source)
  end, { buffer = buffer, desc = 'Go to the transition of this step' })
  return buffer
end

--- Asks again for the table of a buffer, if it has one.
---@param source integer
function M.refresh(source)
  local shown = tables[source]
  if not shown or not vim.api.nvim_buf_is_valid(shown.buffer) then
    tables[source] = nil
  elseif not vim.b[source].petrel_summary then
    -- Nearly every line has an error while it is typed, so the table stays until there is a net again.
    write(shown, 'This table waits until the text has no errors.')
  else
    server.request(source, 'petrel/trace', { id = shown.id }, function(trace, client)
      shown.lines, shown.encoding = trace.lines, client.offset_encoding
      write(shown, trace.title)
    end, function(message)
      shown.lines = {}
      write(shown, message)
    end)
  end
end

---@param source integer
---@param id string?
local function open(source, id)
  local buffer = tables[source] and tables[source].buffer
  if not buffer or not vim.api.nvim_buf_is_valid(buffer) then
    buffer = new_buffer(source)
    vim.wo[vim.api.nvim_open_win(buffer, true, { split = 'below' })][0].wrap = false
  end
  tables[source] = { buffer = buffer, id = id, lines = {} }
  M.refresh(source)
end

--- Shows the witness with that id, or the only one, or the one that the user picks.
---@param source integer
---@param id string?
function M.show(source, id)
  if id then
    return open(source, id)
  end
  server.request(source, 'petrel/witnesses', {}, function(witnesses)
    if #witnesses <= 1 then
      return open(source)
    end
    require('petrel.witness').pick(witnesses, function(witness)
      open(source, witness.id)
    end)
  end)
end

return M
