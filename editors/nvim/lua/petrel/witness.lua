--- A witness in the quickfix list: one entry for each step, on its transition.
local server = require('petrel.server')

local M = {}

---@class petrel.Witness
---@field id string
---@field title string
---@field steps { label: string, range: lsp.Range }[]
---@field repeatsFrom integer|vim.NIL|nil

---@param buffer integer
---@param witness petrel.Witness
---@param encoding 'utf-8'|'utf-16'|'utf-32'
local function list(buffer, witness, encoding)
  if #witness.steps == 0 then
    return server.tell(witness.title, vim.log.levels.INFO)
  end
  local items = vim.tbl_map(function(step)
    local at = step.range.start
    local line = vim.api.nvim_buf_get_lines(buffer, at.line, at.line + 1, false)[1] or ''
    local column = vim.str_byteindex(line, encoding, at.character, false)
    return { bufnr = buffer, lnum = at.line + 1, col = column + 1, text = step.label }
  end, witness.steps)
  if type(witness.repeatsFrom) == 'number' then
    -- An entry without a position is only read: `:cnext` passes over it.
    table.insert(items, witness.repeatsFrom + 1, { text = 'then again and again:' })
  end
  vim.fn.setqflist({}, ' ', { title = witness.title, items = items })
  vim.cmd('botright cwindow')
end

---@param witnesses petrel.Witness[]
---@param take fun(witness: petrel.Witness)
function M.pick(witnesses, take)
  local function title(witness)
    return witness.title
  end
  vim.ui.select(witnesses, { prompt = 'Witness', format_item = title }, function(witness)
    return witness and take(witness)
  end)
end

--- Lists the witness with that id, or the only one, or the one that the user picks.
---@param buffer integer
---@param id string?
function M.show(buffer, id)
  server.request(buffer, 'petrel/witnesses', {}, function(witnesses, client)
    local matching = vim.tbl_filter(function(witness)
      return id == nil or witness.id == id
    end, witnesses)
    local function open(witness)
      list(buffer, witness, client.offset_encoding)
    end
    if #witnesses == 0 then
      server.tell('no verdict on this net has a firing sequence to show', vim.log.levels.INFO)
    elseif #matching == 0 then
      local ids = vim.iter(witnesses):map(function(witness)
        return witness.id
      end)
      server.tell(('there is no witness for %s, only for %s'):format(id, ids:join(', ')))
    elseif #matching == 1 then
      open(matching[1])
    else
      M.pick(matching, open)
    end
  end)
end

return M
