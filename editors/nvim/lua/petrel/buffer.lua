--- What a buffer gets when it holds a net.
local M = {}

function M.prepare()
  vim.bo.commentstring = '# %s'
  vim.bo.comments = ':#'
  vim.bo.expandtab = true
  vim.bo.shiftwidth = 4
  vim.bo.formatexpr = "v:lua.require'petrel.buffer'.format()"
  vim.b.undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< formatexpr<'
  require('petrel.server').warn_if_missing()
end

--- Neovim's own `gq` would join statements, so it only gets comments to wrap. The server formats whole files.
---@return integer
function M.format()
  local lines = vim.api.nvim_buf_get_lines(0, vim.v.lnum - 1, vim.v.lnum - 1 + vim.v.count, false)
  local comments = vim.iter(lines):all(function(line)
    return line:find('^%s*#') ~= nil
  end)
  if comments then
    return 1
  elseif vim.v.char == '' and not vim.fn.mode():find('^[iR]') then
    vim.lsp.buf.format({ name = 'petrel', timeout_ms = 10000 })
  end
  return 0
end

---@param line integer
---@return integer
function M.indent(line)
  local above = vim.fn.prevnonblank(line - 1)
  local opens = vim.fn.getline(above):find('^[^#]*{%s*$') or vim.fn.getline(above):find('^[^#]*{%s*#')
  local closes = vim.fn.getline(line):find('^%s*}')
  return math.max(0, vim.fn.indent(above) + ((opens and 1 or 0) - (closes and 1 or 0)) * vim.fn.shiftwidth())
end

--- Shows the verdicts in the text, which Neovim does not do by default.
---@param client vim.lsp.Client
---@param buffer integer
function M.decorate(client, buffer)
  vim.lsp.codelens.enable(true, { bufnr = buffer })
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  local own = vim.diagnostic.config() or {}
  if not own.virtual_text and not own.virtual_lines then
    local virtual_text = { severity = { min = vim.diagnostic.severity.WARN } }
    vim.diagnostic.config({ virtual_text = virtual_text }, vim.lsp.diagnostic.get_namespace(client.id))
  end
end

--- Tells the server whether Enter may take a completion. It does so only where a plugin has mapped it.
---@param client vim.lsp.Client
function M.tell_about_enter(client)
  if vim.tbl_get(client.settings, 'petrel', 'completion', 'enterAccepts') == nil then
    local completion = { enterAccepts = vim.fn.maparg('<CR>', 'i') ~= '' }
    client:notify('workspace/didChangeConfiguration', { settings = { completion = completion } })
  end
end

--- After a buffer's first edit, Neovim 0.12 ignores the server's calls to refresh lenses. Turning them off and on
--- works but blinks, so it is kept for lenses that are still behind the summary some time after it came.
---@param buffer integer
function M.renew_lenses(buffer)
  local summary = require('petrel').status(buffer)
  vim.defer_fn(function()
    local filter = { bufnr = buffer }
    if summary == '' or not vim.api.nvim_buf_is_loaded(buffer) or require('petrel').status(buffer) ~= summary then
      return
    end
    local current = vim.iter(vim.lsp.codelens.get(filter)):any(function(found)
      return found.lens.command ~= nil and vim.startswith(summary, found.lens.command.title)
    end)
    if not current and vim.lsp.codelens.is_enabled(filter) then
      vim.lsp.codelens.enable(false, filter)
      vim.lsp.codelens.enable(true, filter)
    end
  end, 500)
end

return M
