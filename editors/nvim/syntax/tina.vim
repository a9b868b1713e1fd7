if exists('b:current_syntax')
  finish
endif

syntax match tinaOperator /->\|[*<>]\|[?!]-\?/
syntax match tinaNumber /\%([*?!(]\|[?!]-\)\@2<=\d\+[KMGTPE]\?/
syntax match tinaInterval /[][]\s*\d\+[KMGTPE]\?\s*,\s*\%(\d\+[KMGTPE]\?\|w\)\s*[][]/
syntax match tinaLabel /:\s*\%(\k\|'\)\+/
syntax match tinaEscape /\\[{}\\]/ contained
syntax region tinaBraced start=/{/ end=/}/ contains=tinaEscape
syntax match tinaTransition /\%(\k\|['#]\)\+/ contained
syntax match tinaDeclaration /^\s*\%(net\|pl\|lb\|pr\|nt\)\>/
syntax match tinaDeclaration /^\s*tr\>/ nextgroup=tinaTransition skipwhite
syntax match tinaComment /\S\@1<!#.*/ contains=@Spell

highlight default link tinaBraced String
highlight default link tinaComment Comment
highlight default link tinaDeclaration Keyword
highlight default link tinaEscape SpecialChar
highlight default link tinaInterval Constant
highlight default link tinaLabel Label
highlight default link tinaNumber Number
highlight default link tinaOperator Operator
highlight default link tinaTransition Function

let b:current_syntax = 'tina'
