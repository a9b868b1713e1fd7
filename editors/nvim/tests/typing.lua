local test, same = ...

test('a blank file says what to type, and the verdicts follow', function(editor)
  editor:open('kettle.petri', '')
  editor:shows('screen', 'empty net: type')
  editor:type('iplace cold = 1, hot<CR>trans boil: cold -> hot<CR>trans cool: hot -> cold<Esc>')
  editor:shows('screen', '· live · reversible')
end)

test('every example can be typed', function(editor)
  local function unindented(text)
    return (vim.trim(text):gsub('\n[ \t]+', '\n'))
  end
  for _, name in ipairs(editor.examples()) do
    local text = unindented(editor.example(name))
    editor:open(name, '')
    editor:type('i' .. text:gsub('<', '<lt>'):gsub('\n', '<CR>') .. '<Esc>')
    same(unindented(editor:text()), text)
  end
end)

test('an error shows its point in a narrow window, and its fix applies', function(editor)
  editor:start('vim.o.columns = 60; vim.ui.select = function(items, _, choose) choose(items[1]) end')
  editor:open('a.petri', 'place stock(3)')
  editor:shows('screen', 'write `= 3` for the tokens')
  editor:type('gra')
  editor:shows('text', 'place stock = 3')
end)

test('completion is guarded only where Enter is mapped', function(editor)
  local function first_item_is(label)
    editor:wait(label .. ' as the first item', function()
      return label == editor:lua([[
        local params = { textDocument = vim.lsp.util.make_text_document_params(0), position = { line = 1, character = 15 } }
        local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/completion', params, 60000))
        return answer.result.items[1].label
      ]])
    end)
  end
  editor:open('a.petri', 'place buffer\ntrans t: -> buf')
  editor:shows('screen', 'is not declared')
  first_item_is('buffer')
  editor:type(':inoremap <lt>CR> <lt>C-y><CR>i<Esc>')
  first_item_is('buf')
end)
