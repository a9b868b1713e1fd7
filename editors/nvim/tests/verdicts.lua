local test, same = ...

local LIVE_POOL = 'H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible · 2 claims hold'
local FIVE_CABINS = '/cabins = 6/e<CR>r5'

local function word_at(editor, line, column)
  return vim.split(editor:text(), '\n')[line + 1]:sub(column + 1):match('^[%w_]+')
end

test('the pool is live, and deadlocks with a cabin less, unsaved', function(editor)
  local pool = editor.example('pool.petri')
  local path = editor:open('piscine à [6] cabines.petri', pool)
  editor:settled()
  same(editor:status(), LIVE_POOL)
  editor:shows('screen', LIVE_POOL)
  same(editor:lua('return vim.diagnostic.get(0)'), {})

  editor:type(FIVE_CABINS)
  editor:settled()
  assert(vim.startswith(editor:status(), '2 claims fail · not live (deadlock)'), editor:status())
  local warning = editor:diagnostics('deadlock')[1]
  same(warning.severity, vim.diagnostic.severity.WARN)
  local blamed = { [word_at(editor, warning.lnum, warning.col)] = true }
  same(blamed, { Cabins = true })
  for _, related in ipairs(warning.user_data.lsp.relatedInformation) do
    local at = related.location.range.start
    blamed[word_at(editor, at.line, at.character)] = true
  end
  same(vim.fn.sort(vim.tbl_keys(blamed)), { 'Bags', 'Cabins' })
  assert(warning.message:find('%d+ steps') and warning.message:find('Enter.*GetK'), warning.message)
  editor:shows('screen', warning.message:sub(1, 25))
  same(editor:lua('return vim.bo.modified'), true)
  same(table.concat(vim.fn.readfile(path, 'b'), '\n'), pool)

  editor:type('u')
  editor:settled()
  same(editor:status(), LIVE_POOL)
  same(editor:diagnostics('deadlock'), {})
end)

test('the status is never that of an older text', function(editor)
  editor:open('pool.petri', editor.example('pool.petri'))
  editor:settled()
  same(editor:lua('vim.cmd("%s/cabins = 6/cabins = 5/"); return require("petrel").status()'), '')
end)

test('the lens catches up with a slow analysis', function(editor)
  editor:start("vim.lsp.config('petrel', { settings = { petrel = { analysis = { timeout = 2 } } } })")
  editor:open('a.petri', editor.example('philosophers.petri'))
  editor:settled()
  editor:type('/n = 5/e<CR>a00<Esc>')
  editor:settled()
  editor:shows('screen', editor:status())
  editor:wait('the lens of the finished analysis', function()
    return not editor:screen():find('analysing')
  end)
end)

local function quickfix(editor)
  return editor:wait('the quickfix list', function()
    local items = editor:lua('return vim.fn.getqflist()')
    return #items > 0 and items
  end)
end

test('a witness goes to the quickfix list', function(editor)
  editor:open('a.petri', 'place "é🙂" = 1, b, c; trans first: "é🙂" -> b\r\ntrans second: b -> c\r\ntrans again: c -> b if b >= 1\r\n')
  editor:settled()
  editor:type(':Petrel witness no_such<CR>')
  editor:shows('messages', 'there is no witness for no_such')
  editor:type(':Petrel witness deadlock_free<CR>')
  same(#quickfix(editor), 2)
  editor:type(':cfirst<CR>')
  same(editor:lua('return vim.fn.expand("<cword>")'), 'first')
  editor:type(':cnext<CR>')
  same(editor:lua('return vim.fn.expand("<cword>")'), 'second')
end)

test('a lens shows its witness', function(editor)
  editor:open('pool.petri', editor.example('pool.petri'))
  editor:type(FIVE_CABINS)
  editor:settled()
  local lens = editor:wait('a lens with a witness', function()
    return editor:lua([[
      for _, found in ipairs(vim.lsp.codelens.get({ bufnr = 0 })) do
        if found.lens.command and found.lens.command.command == 'petrel.showWitness' then return found.lens end
      end
      return false
    ]])
  end)
  editor:lua([[
    local title = ...
    vim.ui.select = function(items, options, choose)
      choose(vim.iter(items):find(function(item) return options.format_item(item):find(title, 1, true) end))
    end
  ]], lens.command.title)
  editor:type((lens.range.start.line + 1) .. 'Ggrx')
  assert(quickfix(editor)[1].text:find('Enter'))
end)

test('the picture is of the unsaved text, and follows it', function(editor)
  editor:start('vim.ui.open = function(path) vim.g.opened = path end')
  editor:open('réseau [1].petri', 'place p = 1\ntrans t: p -> p\n')
  editor:type('oplace unsaved<Esc>')
  editor:settled()
  editor:type(':Petrel picture<CR>')
  local path = editor:wait('the viewer', function()
    return editor:lua('return vim.g.opened or false')
  end)
  local function picture()
    return table.concat(vim.fn.readfile(path))
  end
  same(vim.fs.basename(path), 'réseau [1].svg')
  assert(picture():find('<svg') and picture():find('unsaved'), picture())
  vim.rpcrequest(editor.channel, 'nvim_input', 'oplace later<Esc>')
  editor:wait('the new place in the picture', function()
    return picture():find('later')
  end)
end)

test('hover, rename and format work with the default keys', function(editor)
  editor:open('a.petri', 'place é = 1 , b\ntrans t:é->b\ntrans u:b->é\n')
  editor:settled()
  editor:insist('gqq', 'é -> b')
  editor:lua('vim.ui.input = function(_, answer) answer("prêt") end')
  editor:type('gg0wgrn')
  editor:shows('text', 'b -> prêt')
  editor:settled()
  editor:type('K')
  editor:shows('screen', 'token')
end)

test('a Tina file gets verdicts', function(editor)
  editor:open('exclusion [mutuelle] é.net', editor.example('mutex.net'))
  editor:settled()
  editor:shows('status', '· live')
end)

test('the files of other tools get diagnostics and a picture', function(editor)
  editor:start('vim.ui.open = function(path) vim.g.opened = path end')
  for name, text in pairs({
    ['one.ndr'] = 'p 50 50 off 1 n\np 250 50 on 0 n\nt 150 20 up 0 w n\ne off up 1 n\ne up on 2 n\nh lamp\n',
    ['two.lola'] = 'PLACE off, on;\nMARKING off: 1;\nTRANSITION up CONSUME off; PRODUCE on: 2;\n',
    ['three.apt'] = '.type PN\n.places off on\n.transitions up\n.flows up: {off} -> {2*on}\n.initial_marking {off}\n',
    ['four.ll_net'] = 'PEP\nPTNet\nFORMAT_N\nPL\n"off"M1\n"on"\nTR\n"up"\nTP\n1<2w2\nPT\n1>1\n',
    ['five.g'] = '.outputs up\n.graph\noff up\nup on(2)\n.marking {off}\n.end\n',
  }) do
    editor:open(name, text)
    editor:settled()
    editor:type(':Petrel picture<CR>')
    editor:shows('messages', name:match('%a+') .. '.svg')
    editor:type('ggO?<Esc>')
    editor:wait('the error', function()
      return editor:diagnostics('syntax')[1]
    end)
    editor:type(':write<CR>')
  end
end)

test('without decorations, the verdicts are a diagnostic', function(editor)
  editor:start('vim.g.petrel_decorations = false')
  editor:open('pool.petri', editor.example('pool.petri'))
  editor:settled()
  same(editor:diagnostics('summary')[1].message, LIVE_POOL)
end)

test('a PNML file gets verdicts, errors and a picture as it is', function(editor)
  editor:start('vim.ui.open = function(path) vim.g.opened = path end')
  editor:open('lights.pnml', editor.example('traffic-lights.pnml'))
  editor:shows('screen', '· live · reversible')
  same(editor:lua('return vim.fn.synIDattr(vim.fn.synID(5, 4, 1), "name")'), 'xmlTagName')
  editor:type(':Petrel picture<CR>')
  editor:shows('messages', 'lights.svg')
  editor:type('/source="east_red<CR>f_x')
  editor:wait('the error', function()
    return editor:diagnostics('undeclared')[1]
  end)
end)

--- `wait` can be passed over for ever, while `tick` and `tock` take turns.
local STARVING = [[
place start = 1, left, right, done
trans begin: start -> left
trans tick: left -> right
trans tock: right -> left
trans wait: right -> done
trans idle: done -> done
expect eventually done == 1
ask max left + 6 * right
]]

test('a looping counterexample is listed with where it repeats', function(editor)
  editor:open('a.petri', STARVING)
  editor:settled()
  editor:type(':Petrel witness expect:0<CR>')
  local texts = vim.tbl_map(function(item)
    return item.text
  end, quickfix(editor))
  same(texts, { 'begin', 'then again and again:', 'tick', 'tock' })
  editor:type(':cfirst<CR>:cnext<CR>')
  same(editor:lua('return vim.fn.expand("<cword>")'), 'tick')
end)

test('the answer to a question is a hint', function(editor)
  editor:open('a.petri', STARVING)
  editor:shows('screen', 'ask max left + 6 * right = 6')
end)

test('a trace is a table that follows the text and leads to the transitions', function(editor)
  editor:open('a.petri', 'place cold = 1, hot\ntrans boil: cold -> hot\ntrans cool: 3*hot -> 3*cold\n')
  editor:settled()
  editor:type(':Petrel trace deadlock_free<CR>')
  editor:shows('text', '1  boil   cold 1 → 0, hot 0 → 1')
  editor:type('/boil<CR><CR>')
  same(editor:lua('return { vim.fn.expand("%:t"), vim.fn.expand("<cword>") }'), { 'a.petri', 'boil' })
  editor:type('gg0f1r=')
  editor:shows('screen', 'This table waits until the text has no errors')
  editor:type('r2')
  editor:shows('screen', '2  boil   cold 1 → 0, hot 1 → 2')
  editor:type('r3')
  editor:shows('screen', 'there is no run to show')
end)

test('a net that is stuck at the start has a trace too', function(editor)
  editor:open('a.petri', 'place cold, hot\ntrans boil: cold -> hot\ntrans cool: hot -> cold\n')
  editor:settled()
  editor:type(':Petrel trace<CR>')
  editor:shows('text', 'nothing can fire')
end)
