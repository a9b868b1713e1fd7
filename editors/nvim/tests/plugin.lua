local test, same = ...

local function filetype(editor)
  return editor:lua('return vim.bo.filetype')
end

test('claims .net and .g files only by their lines', function(editor)
  for name, case in pairs({
    ['a.petri'] = { 'petri', '' },
    ['LOUD.PETRI'] = { 'petri', '' },
    ['a.pnml'] = { 'pnml', '<?xml version="1.0"?>\n' },
    ['late.net'] = { 'tina', ('# a long header\n'):rep(500) .. 'tr t p -> q\n' },
    ['PLACES.NET'] = { 'tina', '\239\187\191pl p (1)\r\n' },
    ['lola.net'] = { 'lola', 'PLACE\n  a;\nMARKING;\n' },
    ['grammar.g'] = { 'pccts', 'grammar Lamp;\n' },
    ['pajek.net'] = { '', '*Vertices 2\n1 "tr a"\n' },
    ['synet.net'] = { '', 'transition a\nplace x\n' },
  }) do
    editor:open(name, case[2])
    same({ name, filetype(editor) }, { name, case[1] })
  end
end)

test('claims a new .net file once it is typed', function(editor)
  editor:open('new.net', '')
  same(filetype(editor), '')
  editor:type('itr t p -> q<Esc>')
  same(filetype(editor), 'tina')
  editor:settled()
end)

local function groups(editor, expected)
  for _, case in ipairs(expected) do
    local group = editor:lua([[
      local line, word = ...
      local column = vim.fn.getline(line):find(word, 1, true)
      return vim.fn.synIDattr(vim.fn.synID(line, column, 1), 'name')
    ]], case[1], case[2])
    same({ case[2], group }, { case[2], case[3] })
  end
end

test('highlights both languages', function(editor)
  editor:open('a.petri', 'place safe, "a # b" = 12 # c\ntrans go: safe -> p2\nexpect not live,\n  safe, always p2 <= 1\nexpect live,\nplace x\n')
  groups(editor, {
    { 1, 'place', 'petriDeclaration' },
    { 1, 'safe', '' },
    { 1, '# b', 'petriQuoted' },
    { 1, '12', 'petriNumber' },
    { 1, '# c', 'petriComment' },
    { 2, 'go', 'petriTransition' },
    { 2, '2', '' },
    { 3, 'live', 'petriProperty' },
    { 4, 'safe', 'petriProperty' },
    { 4, 'always', 'petriQuantifier' },
    { 6, 'place', 'petriDeclaration' },
  })
  editor:open('b.petri', 'expect safe\nstrongly fair t\nexpect late: p > 0 leads_to\n  fires(t) or deadlock\nexpect always next + until == 1\n')
  groups(editor, {
    { 2, 'strongly', 'petriRunsWord' },
    { 3, 'late', 'petriLabel' },
    { 3, 'leads_to', 'petriTemporal' },
    { 4, 'fires', 'petriCall' },
    { 4, 'deadlock', 'petriMarking' },
    { 5, 'next', 'petriClaims' },
    { 5, 'until', 'petriClaims' },
  })
  editor:open('c.petri', 'import "m.petri"\nenum E = a\nmodule M(place max) {\n}\npart m = M(len(E))\nexpect all(i in E if i > 0: m.deadlock > 0)\nplace x,\n  part, module\n')
  groups(editor, {
    { 1, 'import', 'petriImport' },
    { 2, 'enum', 'petriDeclaration' },
    { 3, 'M', 'petriType' },
    { 3, 'max', '' },
    { 5, 'part', 'petriDeclaration' },
    { 5, 'len', 'petriSum' },
    { 6, 'if', 'petriFilter' },
    { 6, 'deadlock', 'petriInner' },
    { 8, 'part', '' },
  })
  editor:open('a.net', 'tr go ]0,w[ p#1*2K -> {a b} # c\n')
  groups(editor, {
    { 1, 'tr', 'tinaDeclaration' },
    { 1, 'go', 'tinaTransition' },
    { 1, ']0', 'tinaInterval' },
    { 1, '#1', '' },
    { 1, '2K', 'tinaNumber' },
    { 1, 'a b', 'tinaBraced' },
    { 1, '# c', 'tinaComment' },
  })
end)

test('indents blocks and toggles comments', function(editor)
  editor:open('a.petri', '')
  editor:type('ifor i in 0..2 {<CR>place p[i]<CR>}<Esc>kgcc')
  same(editor:text(), 'for i in 0..2 {\n    # place p[i]\n}')
end)

test('has help, with tags that are up to date', function(editor)
  editor:start()
  editor:type(':help :Petrel-witness<CR>')
  editor:shows('screen', 'Put the firing sequence')
  vim.uv.fs_copyfile(editor.plugin .. '/doc/petrel.txt', editor.home .. '/petrel.txt')
  vim.cmd.helptags(editor.home)
  same(vim.fn.readfile(editor.plugin .. '/doc/tags'), vim.fn.readfile(editor.home .. '/tags'))
end)

test('passes :checkhealth', function(editor)
  editor:open('pool.petri', editor.example('pool.petri'))
  editor:settled()
  editor:type(':checkhealth petrel<CR>')
  editor:shows('text', 'OK attached to pool.petri')
  editor:shows('text', 'OK petrel ')
end)

test('says that the server is missing', function(editor)
  editor:start("vim.lsp.config('petrel', { cmd = { 'no-such-petrel', 'lsp' } })")
  editor:open('a.petri', 'place p\n')
  editor:shows('messages', 'the server `no-such-petrel` was not found')
  editor:type(':Petrel witness<CR>')
  editor:shows('messages', 'no server is attached')
  editor:type(':checkhealth petrel<CR>')
  editor:shows('text', 'cargo install')
end)

test('says that the server died, and restarts it', function(editor)
  local pid = editor.home .. '/pid'
  editor:start(("vim.lsp.config('petrel', { cmd = { 'sh', '-c', 'echo $$ > \"$0\"; exec petrel lsp', %q } })"):format(pid))
  editor:open('pool.petri', editor.example('pool.petri'))
  editor:settled()
  vim.uv.kill(tonumber(vim.fn.readfile(pid)[1]), 'sigkill')
  editor:shows('messages', 'the server stopped. Run :Petrel restart')
  editor:wait('the verdicts to go', function()
    return editor:status() == ''
  end)
  for _ = 1, 2 do
    local before = vim.fn.readfile(pid)[1]
    editor:type(':Petrel restart<CR>')
    editor:wait('a new server', function()
      return (vim.fn.readfile(pid)[1] or before) ~= before
    end)
    editor:settled()
  end
end)
