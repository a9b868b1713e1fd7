if exists('b:current_syntax')
  finish
endif

syntax match petriOperator /->\|\.\.\|[<>=!]=\|[-+*/%<>=]/
syntax match petriNumber /\<\d[0-9_]*\>/
syntax match petriSum /\<sum\ze\s*(/
syntax match petriEscape /\\["\\nr]/ contained
syntax region petriQuoted start=/"/ end=/"\|$/ contains=petriEscape
syntax match petriTransition /\k\+/ contained
syntax match petriProperty /\<\l[a-z0-9_]*\ze\s*\%([,;}#]\|$\)/ contained
syntax match petriQuantifier /\<\%(always\|reachable\)\>/ contained
syntax match petriComma /,/ contained nextgroup=@petriClaim skipwhite skipnl
syntax match petriNot /\<not\>/ contained nextgroup=petriProperty skipwhite
syntax cluster petriClaim contains=petriProperty,petriQuantifier,petriNot
syntax match petriExpect /\<expect\>/ contained nextgroup=@petriClaim skipwhite
" Claims go on past a line that ends in a comma or an operator, but never into the next statement.
syntax region petriClaims start=/\<expect\>/ end=/\ze[;}]/ end=/\%(\%([,+]\|\<and\|\<or\)\s*\)\@20<!$/
      \ end=/^\ze\s*\%(net\|const\|place\|trans\|for\|if\)\>/
      \ contains=petriExpect,petriComma,petriLogic,petriOperator,petriNumber,petriSum,petriQuoted,petriComment
syntax keyword petriDeclaration net const place
syntax keyword petriDeclaration trans nextgroup=petriTransition skipwhite
syntax keyword petriControl for if else
syntax match petriLogic /\<\%(in\|and\|or\|not\)\>/
syntax match petriComment /#.*/ contains=@Spell

highlight default link petriComment Comment
highlight default link petriControl Statement
highlight default link petriDeclaration Keyword
highlight default link petriEscape SpecialChar
highlight default link petriExpect Statement
highlight default link petriLogic Keyword
highlight default link petriNot Keyword
highlight default link petriNumber Number
highlight default link petriOperator Operator
highlight default link petriProperty Constant
highlight default link petriQuantifier Keyword
highlight default link petriQuoted String
highlight default link petriSum Function
highlight default link petriTransition Function

let b:current_syntax = 'petri'
