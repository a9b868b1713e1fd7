--- The picture of a buffer's net, as an SVG file in the system's viewer.
local server = require('petrel.server')
local write = require('petrel.files').write

local M = {}

--- Rewrites the file whenever an edit is complete, so that a viewer which watches it follows the text.
---@param buffer integer
---@param path string
---@param arrangement string where the nodes are, so that an edit leaves them there
local function follow(buffer, path, arrangement)
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave' }, {
    group = vim.api.nvim_create_augroup('petrel.picture.' .. buffer, {}),
    buffer = buffer,
    callback = function()
      server.request(buffer, 'petrel/convert', { to = 'svg', arrangement = arrangement }, function(result)
        arrangement = result.arrangement
        write(path, result.text)
      end, function()
        -- A text with errors keeps its last picture.
      end)
    end,
  })
end

---@param buffer integer
function M.open(buffer)
  server.request(buffer, 'petrel/convert', { to = 'svg' }, function(result)
    local name = vim.api.nvim_buf_get_name(buffer)
    -- Not in /tmp, which sandboxed browsers cannot read.
    local folder = vim.fs.joinpath(vim.fn.stdpath('cache'), 'petrel', vim.fn.sha256(name):sub(1, 12))
    local path = vim.fs.joinpath(folder, (name == '' and 'net' or vim.fn.fnamemodify(name, ':t:r')) .. '.svg')
    vim.fn.mkdir(folder, 'p')
    if write(path, result.text) then
      follow(buffer, path, result.arrangement)
      local _, failure = vim.ui.open(path)
      server.tell('the picture is in ' .. vim.fn.fnamemodify(path, ':~'), failure and vim.log.levels.WARN or vim.log.levels.INFO)
    end
  end)
end

return M
