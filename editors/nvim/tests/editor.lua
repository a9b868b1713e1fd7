--- A second, headless Neovim with a home of its own, which the tests type into as a user would.
local Editor = {}
Editor.__index = Editor

Editor.plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))
local root = vim.fs.dirname(vim.fs.dirname(Editor.plugin))
local petrel = vim.fs.abspath(vim.env.PETREL or root .. '/target/debug/petrel')
assert(vim.fn.executable(petrel) == 1, petrel .. ' is missing: run `cargo build`, or set PETREL')

--- No analysis runs out of time, however busy the machine is.
local UNHURRIED = "vim.lsp.config('petrel', { settings = { petrel = { analysis = { timeout = 3600 } } } })"

function Editor.example(name)
  return table.concat(vim.fn.readfile(root .. '/examples/' .. name), '\n') .. '\n'
end

function Editor.examples()
  return vim.fn.readdir(root .. '/examples', [[v:val =~# '\.\(petri\|net\|pnml\)$']])
end

function Editor.new()
  local self = setmetatable({ home = vim.fn.tempname() }, Editor)
  self.folder = self.home .. '/réseaux [v2] (100%)'
  vim.fn.mkdir(self.folder, 'p')
  vim.fn.mkdir(self.home .. '/bin')
  vim.uv.fs_symlink(petrel, self.home .. '/bin/petrel')
  return self
end

--- Starts Neovim with the plugin and some more lines of init.lua.
function Editor:start(init)
  local lines = ('vim.opt.runtimepath:append(%q)\nvim.o.columns = 200\nvim.o.lines = 60\n%s\n%s'):format(Editor.plugin, UNHURRIED, init or '')
  vim.fn.writefile(vim.split(lines, '\n'), self.home .. '/init.lua')
  local env = { PATH = self.home .. '/bin:' .. vim.env.PATH }
  for _, kind in ipairs({ 'CONFIG', 'DATA', 'STATE', 'CACHE' }) do
    env['XDG_' .. kind .. '_HOME'] = self.home .. '/' .. kind:lower()
  end
  local command = { vim.v.progpath, '--embed', '--headless', '-n', '-u', self.home .. '/init.lua' }
  self.channel = vim.fn.jobstart(command, { rpc = true, env = env, cwd = self.folder })
end

function Editor:stop()
  if self.channel then
    vim.fn.jobstop(self.channel)
    vim.fn.jobwait({ self.channel }, 10000)
  end
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { ... })
end

function Editor:type(keys)
  self:lua('vim.api.nvim_feedkeys(vim.keycode(...), "tx", false)', keys)
end

function Editor:open(name, text)
  if not self.channel then
    self:start()
  end
  local path = self.folder .. '/' .. name
  vim.fn.writefile(vim.split(text, '\n'), path, 'b')
  self:lua('vim.cmd.edit(vim.fn.fnameescape(...))', path)
  return path
end

function Editor:text()
  return self:lua('return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\\n")')
end

function Editor:messages()
  return self:lua('return vim.fn.execute("messages")')
end

function Editor:status()
  return self:lua('return require("petrel").status()')
end

function Editor:screen()
  return self:lua([[
    vim.cmd.redraw()
    local cells = {}
    for row = 1, vim.o.lines do
      for column = 1, vim.o.columns do
        cells[#cells + 1] = vim.fn.screenstring(row, column)
      end
      cells[#cells + 1] = '\n'
    end
    return (table.concat(cells):gsub(' +\n', '\n'))
  ]])
end

--- Waits until the probe gives something, and returns that.
function Editor:wait(what, probe)
  local result
  local met = vim.wait(180000, function()
    result = probe()
    return result and true or false
  end, 50)
  return met and result or error(('waited in vain for %s\n%s\n%s'):format(what, self:screen(), self:messages()), 2)
end

--- Waits until `screen`, `text`, `messages` or `status` holds a text.
function Editor:shows(where, text)
  self:wait(('%q in the %s'):format(text, where), function()
    return self[where](self):find(text, 1, true)
  end)
end

--- Types keys until the text holds something. Neovim gives up on some requests after a time that no test can raise.
function Editor:insist(keys, text)
  self:wait(('%q in the text after %s'):format(text, keys), function()
    pcall(self.type, self, keys)
    return self:text():find(text, 1, true)
  end)
end

function Editor:diagnostics(code)
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.code == code
  end, self:lua('return vim.diagnostic.get(0)'))
end

--- Waits for the end of the current text's analysis.
function Editor:settled()
  self:wait('the verdicts', function()
    return self:status() ~= '' and self:lua('return (vim.b.petrel_summary or {}).done == true')
  end)
end

return Editor
