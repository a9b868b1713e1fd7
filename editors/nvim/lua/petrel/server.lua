--- Finding the language server and asking it things.
local M = {}

--- Why the server cannot be started, if it cannot.
---@return string?
function M.missing()
  local command = vim.lsp.config.petrel.cmd
  if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
    return ('the server `%s` was not found'):format(command[1])
  end
end

--- Neovim itself only logs that a server is missing.
function M.warn_if_missing()
  local fault = vim.lsp.is_enabled('petrel') and M.missing()
  if fault then
    vim.notify_once('Petrel: ' .. fault .. '. See :checkhealth petrel', vim.log.levels.WARN)
  end
end

---@param message string
---@param level integer?
function M.tell(message, level)
  vim.notify('Petrel: ' .. message, level or vim.log.levels.ERROR)
end

--- Sends one of Petrel's own requests about a buffer, and reports its failure.
---@param buffer integer
---@param method string
---@param params table
---@param on_result fun(result: any, client: vim.lsp.Client)
---@param on_error fun(message: string)?
function M.request(buffer, method, params, on_result, on_error)
  on_error = on_error or M.tell
  local client = vim.lsp.get_clients({ name = 'petrel', bufnr = buffer })[1]
  if not client then
    return on_error('no server is attached to this buffer. See :checkhealth petrel')
  end
  params.textDocument = vim.lsp.util.make_text_document_params(buffer)
  client:request(method, params, function(failure, result)
    if failure then
      on_error(failure.message)
    else
      on_result(result, client)
    end
  end, buffer)
end

function M.restart()
  local clients = vim.lsp.get_clients({ name = 'petrel' })
  for _, client in ipairs(clients) do
    client:stop(1000)
  end
  vim.wait(5000, function()
    return not vim.iter(clients):any(function(client)
      return vim.lsp.get_client_by_id(client.id) ~= nil
    end)
  end)
  local fault = M.missing()
  if fault then
    return M.tell(fault)
  end
  vim.lsp.enable('petrel')
end

return M
