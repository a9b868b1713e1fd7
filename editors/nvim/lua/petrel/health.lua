local M = {}

local function check_binary()
  local command = vim.lsp.config.petrel.cmd
  local fault = require('petrel.server').missing()
  if fault then
    vim.health.error(fault, {
      'In a clone of Petrel, run `cargo install --locked --path server`',
      "Or name the binary: vim.lsp.config('petrel', { cmd = { '/path/to/petrel', 'lsp' } })",
    })
  elseif type(command) == 'table' then
    local path = vim.fn.exepath(command[1])
    local version = vim.trim(vim.system({ path, '--version' }, { text = true }):wait(10000).stdout or '')
    if version:find('^petrel %d') then
      vim.health.ok(('%s at %s'):format(version, path))
    else
      vim.health.error(('%s does not answer --version as Petrel does'):format(path))
    end
  end
end

local function check_buffers()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.list_contains(vim.lsp.config.petrel.filetypes, vim.bo[buffer].filetype) then
      local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':~:.')
      if #vim.lsp.get_clients({ name = 'petrel', bufnr = buffer }) > 0 then
        vim.health.ok('attached to ' .. name)
      else
        vim.health.warn('not attached to ' .. name, { 'Run :Petrel restart', 'Read ' .. vim.lsp.log.get_filename() })
      end
    end
  end
end

function M.check()
  vim.health.start('Petrel')
  if vim.fn.has('nvim-0.12') == 0 then
    return vim.health.error('Petrel needs Neovim 0.12 or later')
  end
  check_binary()
  check_buffers()
end

return M
