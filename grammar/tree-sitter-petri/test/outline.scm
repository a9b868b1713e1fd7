; The same facts as syntax/examples/outline.rs prints.

(comment) @Comment
(number) @Number
(property) @Property
[(identifier) (quoted_name)] @Name
["net" "const" "place" "trans" "for" "in" "if" "else" "and" "or" "not" "expect" "always" "reachable" "sum"] @Keyword
["->" ".." "=" "+" "-" "*" "/" "%" "<" "<=" "==" "!=" ">=" ">" "(" ")" "[" "]" "{" "}" "," ":" ";"] @Operator

(place name: (_) @Place)
(place marking: (_) @Value)
(constant name: (_) @Constant value: (_) @Value)
(range variable: (_) @Variable)
(trans_statement name: (_) @Transition)
(trans_statement (side) @Side)
