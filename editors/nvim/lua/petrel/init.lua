local M = {}

--- The summary of a buffer's net, for a status line. It is empty until the current text has one.
---@param buffer integer? the current one by default
---@return string
function M.status(buffer)
  buffer = (buffer == nil or buffer == 0) and vim.api.nvim_get_current_buf() or buffer
  local summary = vim.b[buffer].petrel_summary
  local current = summary and summary.version == vim.lsp.util.buf_versions[buffer]
  return current and #vim.lsp.get_clients({ name = 'petrel', bufnr = buffer }) > 0 and summary.message or ''
end

return M
