; In Neovim's capture names. Later patterns win.

[(identifier) (quoted_name)] @variable
(comment) @comment
(number) @number
(property) @constant.builtin

(net_statement name: (_) @module)
(constant name: (_) @constant)
(range variable: (_) @variable.parameter)
(trans_statement name: (reference name: (_) @function))
(place name: (reference name: (_) @type))
(arc place: (reference name: (_) @type))
(guard place: (reference name: (_) @type))

["net" "const" "place" "trans" "expect" "always" "reachable"] @keyword
["for" "in" "sum"] @keyword.repeat
["if" "else"] @keyword.conditional
["and" "or" "not"] @keyword.operator

["->" ".." "=" "+" "-" "*" "/" "%" "<" "<=" "==" "!=" ">=" ">"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ":" ";"] @punctuation.delimiter
