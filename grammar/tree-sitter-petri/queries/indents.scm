[(block) (table)] @indent.begin
"}" @indent.branch @indent.end
(table "]" @indent.branch @indent.end)
