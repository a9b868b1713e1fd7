if vim.g.loaded_petrel then
  return
end
vim.g.loaded_petrel = true
if vim.fn.has('nvim-0.12') == 0 then
  return vim.notify('Petrel needs Neovim 0.12 or later', vim.log.levels.WARN)
end

-- A manager that adds this folder to the runtime path late does not read ftdetect/.
vim.cmd.runtime('ftdetect/petrel.lua')

---@type table<string, fun(buffer: integer, argument: string?, bang: boolean)>
local actions = {
  example = function(_, name)
    require('petrel.files').open_example(name)
  end,
  export = function(buffer, name, bang)
    require('petrel.files').export(buffer, name, bang)
  end,
  language = function()
    require('petrel.files').show_language()
  end,
  picture = function(buffer)
    require('petrel.picture').open(buffer)
  end,
  restart = function()
    require('petrel.server').restart()
  end,
  trace = function(buffer, id)
    require('petrel.trace').show(buffer, id)
  end,
  witness = function(buffer, id)
    require('petrel.witness').show(buffer, id)
  end,
}
local names = vim.fn.sort(vim.tbl_keys(actions))

vim.api.nvim_create_user_command('Petrel', function(command)
  local action = actions[command.fargs[1]]
  if not action then
    return require('petrel.server').tell('expected one of ' .. table.concat(names, ', '))
  end
  action(vim.api.nvim_get_current_buf(), command.args:match('^%S+%s+(%S.-)%s*$'), command.bang)
end, {
  nargs = '*',
  bang = true,
  desc = 'Show, export or open a Petri net, or restart the server',
  complete = function(lead, line)
    local action = line:match('Petrel!?%s+(%S+)%s')
    if action == 'export' then
      return vim.fn.getcompletion(lead, 'file')
    end
    return vim.tbl_filter(function(name)
      return vim.startswith(name, lead)
    end, action == 'example' and require('petrel.files').examples() or action and {} or names)
  end,
})

local group = vim.api.nvim_create_augroup('petrel', {})
vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'petrel' and vim.g.petrel_decorations ~= false then
      require('petrel.buffer').decorate(client, event.buf)
    end
  end,
})
vim.api.nvim_create_autocmd('InsertEnter', {
  group = group,
  -- Completion plugins map their keys on this very event.
  callback = vim.schedule_wrap(function()
    for _, client in ipairs(vim.lsp.get_clients({ name = 'petrel', bufnr = 0 })) do
      require('petrel.buffer').tell_about_enter(client)
    end
  end),
})

vim.api.nvim_set_hl(0, '@lsp.typemod.variable.shared.petri', { link = 'Special', default = true })
vim.api.nvim_set_hl(0, '@lsp.typemod.variable.shared.tina', { link = 'Special', default = true })
vim.lsp.enable('petrel')
