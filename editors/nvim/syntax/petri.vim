if exists('b:current_syntax')
  finish
endif

syntax match petriOperator /->\|\.\.\|[<>=!]=\|[-+*/%<>=]/
syntax match petriNumber /\<\d[0-9_]*\>/
syntax match petriSum /\<\%(sum\|len\|min\|max\|abs\)\ze\s*(/
syntax match petriEscape /\\["\\nr]/ contained
syntax region petriQuoted start=/"/ end=/"\|$/ contains=petriEscape
syntax match petriTransition /\k\+/ contained
syntax match petriProperty excludenl /\<\l[a-z0-9_]*\ze\s*\%([,;}#]\|$\)/ contained
syntax match petriQuantifier /\<\%(always\|reachable\)\>/ contained
syntax match petriLabel /\k\+\%(\[[^]]*\]\)*\s*:/ contained nextgroup=petriProperty,petriQuantifier,petriNot skipwhite skipnl
syntax match petriComma /,/ contained nextgroup=@petriClaim skipwhite skipnl
syntax match petriNot /\<not\>/ contained nextgroup=petriProperty skipwhite
syntax cluster petriClaim contains=petriProperty,petriQuantifier,petriNot,petriLabel
syntax match petriExpect /\<expect\>/ contained nextgroup=@petriClaim skipwhite

" None of the words of formulas is reserved, so each is a keyword only where a name could not stand.
syntax match petriTemporal contained
      \ /\<\%(always\|eventually\|next\|reachable\|every_run\|some_run\)\ze\%(\s*[("]\|\s\+\%(\%(and\|or\|in\|until\|implies\|leads_to\)\>\)\@!\k\)/
syntax match petriTemporal contained
      \ /\<\%(until\|implies\|leads_to\)\ze\%(\s*\%([("#]\|$\)\|\s\+\%(\%(and\|or\|in\)\>\)\@!\k\)/
syntax match petriCall /\<\%(all\|any\|enabled\|fires\|live\)\ze\s*(/ contained
syntax match petriMarking contained
      \ /\%(\%([-+*/%<>]\|[=!<>]=\)\s*\)\@4<!\<\%(deadlock\|initial\|final\)\>\%(\s*[-+*/%<>=![]\)\@!/
syntax match petriRunsWord contained excludenl
      \ /\%(\%(^\|[;{}]\)\s*\)\@80<=\<\%(ask\s\+m\%(ax\|in\)\|\%(strongly\s\+\)\=fair\%(\s\+all\ze\s*\%([,;}#]\|$\)\)\=\|let\)\>/
syntax match petriRunsWord /\%(\%(^\|[;{}]\)\s*\)\@80<=\<final\ze\s\+[[:keyword:]"(]/ contained
syntax match petriRunsWord /\%(,\s*\)\@4<=\<m\%(ax\|in\)\ze\s\+[[:keyword:]"(]/ contained
syntax cluster petriFormula contains=petriTemporal,petriCall,petriMarking,petriLogic,petriOperator,petriNumber,petriSum
syntax cluster petriFormula add=petriQuoted,petriComment,petriFilter,petriInner
syntax match petriFilter /\<if\>/ contained
" A word after a single dot is a name, whatever it is elsewhere.
syntax match petriInner /\.\@1<!\.\K\k*/ contained

" These statements go on past a line that ends in a comma or an operator, but never into the next statement.
let s:ends = ' end=/\ze[;}]/ end=/\%(\%([,+:([]\|\<and\|\<or\|\<until\|\<implies\|\<leads_to\)\s*\)\@20<!$/'
      \ . ' end=/^\ze\s*\%(net\|const\|place\|trans\|for\|if\)\>/'
      \ . ' end=/^\ze\s*\%(module\|part\|import\|enum\)\s\+\%(\%(and\|or\|until\|implies\|leads_to\)\>\)\@![[:keyword:]"]/'
execute 'syntax region petriClaims start=/\<expect\>/' s:ends 'contains=petriExpect,petriComma,@petriFormula'
execute 'syntax region petriRuns'
      \ 'start=/\%(\%(^\|[;{}]\)\s*\)\@80<=\<\%(strongly\|fair\|final\|let\|ask\)\s\+\%(\%(if\|in\|and\|or\)\>\)\@![[:keyword:]"(]/'
      \ s:ends 'contains=petriRunsWord,@petriFormula'
syntax keyword petriDeclaration net const place
syntax keyword petriDeclaration trans nextgroup=petriTransition skipwhite
syntax match petriDeclaration nextgroup=petriType skipwhite
      \ /\%(\%(^\|[;{}]\)\s*\)\@80<=\<\%(module\|enum\)\ze\s\+\%(\%(if\|in\|and\|or\)\>\)\@![[:keyword:]"]/
syntax match petriDeclaration /\%(\%(^\|[;{}]\)\s*\)\@80<=\<part\ze\s\+\%(\%(if\|in\|and\|or\)\>\)\@![[:keyword:]"]/
syntax match petriImport /\%(\%(^\|[;{}]\)\s*\)\@80<=\<import\ze\s*"/
syntax match petriType /\k\+/ contained
syntax keyword petriControl for if else
syntax match petriLogic /\<\%(in\|and\|or\|not\)\>/
syntax match petriComment /#.*/ contains=@Spell

highlight default link petriCall Function
highlight default link petriComment Comment
highlight default link petriControl Statement
highlight default link petriDeclaration Keyword
highlight default link petriEscape SpecialChar
highlight default link petriExpect Statement
highlight default link petriFilter Statement
highlight default link petriImport Include
highlight default link petriLabel Label
highlight default link petriLogic Keyword
highlight default link petriMarking Constant
highlight default link petriNot Keyword
highlight default link petriNumber Number
highlight default link petriOperator Operator
highlight default link petriProperty Constant
highlight default link petriQuantifier Keyword
highlight default link petriQuoted String
highlight default link petriRunsWord Statement
highlight default link petriSum Function
highlight default link petriTemporal Keyword
highlight default link petriTransition Function
highlight default link petriType Type

let b:current_syntax = 'petri'
