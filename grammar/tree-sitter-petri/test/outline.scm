; The same facts as syntax/examples/outline.rs prints.

(comment) @Comment
(number) @Number
(property) @Property
[(identifier) (quoted_name)] @Name
["net" "const" "place" "trans" "for" "in" "if" "else" "and" "or" "not" "expect" "sum"] @Keyword
["strongly" "fair" "final" "let" "ask" "max" "min" "all" "any" "enabled" "fires" "live" "deadlock" "initial"] @Keyword
["module" "part" "import" "enum" "len" "abs"] @Keyword
["always" "eventually" "next" "reachable" "every_run" "some_run" "until" "implies" "leads_to"] @Keyword
["->" ".." "=" "+" "-" "*" "/" "%" "<" "<=" "==" "!=" ">=" ">" "(" ")" "[" "]" "{" "}" "," ":" ";" "."] @Operator

(place name: (_) @Place)
(place marking: (_) @Value)
(constant name: (_) @Constant value: (_) @Value)
(claim name: (reference name: (_) @Label))
(definition name: (_) @Definition value: (_) @Value)
(range variable: (_) @Variable)
(trans_statement name: (_) @Transition)
(trans_statement (side) @Side)
(trans_statement label: (_) @Label)
(import_statement path: (_) @Label)
(module_statement name: (_) @Module)
(place_parameters [(identifier) (quoted_name)] @Place)
(trans_parameters [(identifier) (quoted_name)] @Transition)
(const_parameters [(identifier) (quoted_name)] @Constant)
(part name: (_) @Part value: (_) @Value)
(enum_statement name: (_) @Enum members: (_) @Value)
(members [(identifier) (quoted_name)] @Member)
