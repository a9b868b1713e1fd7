-- nvim -l editors/nvim/tests/run.lua [PART OF A TEST'S NAME]
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local Editor = dofile(here .. '/editor.lua')
local ran, failed = 0, 0

local function test(name, body)
  if not name:find(arg[1] or '', 1, true) then
    return
  end
  local editor = Editor.new()
  local ok, failure = pcall(body, editor)
  editor:stop()
  ran, failed = ran + 1, failed + (ok and 0 or 1)
  io.stdout:write(ok and 'ok      ' or 'FAILED  ', name, '\n', ok and '' or tostring(failure) .. '\n')
end

local function same(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s, got %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

for _, file in ipairs({ 'plugin', 'verdicts', 'typing', 'files' }) do
  assert(loadfile(('%s/%s.lua'):format(here, file)))(test, same)
end
io.stdout:write(('%d of %d Neovim tests passed\n'):format(ran - failed, ran))
os.exit((failed > 0 or ran == 0) and 1 or 0)
