[(block) (table)] @indent
"}" @outdent
(table "]" @outdent)
