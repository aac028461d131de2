igesq(1)

# NAME

igesq - list what is in IGES files

# SYNOPSIS

*igesq* [_OPTION_]... _FILE_...

# DESCRIPTION

*igesq* prints a row for each entity: its DE number, type, form, kind, label,
name, level, colour, whether it is visible, what it points to, and whether it
is broken. Diagnostics go to standard error, and are also part of JSON and YAML.

_FILE_ may be compressed with gzip, and *-* is standard input.

# VIEWS

*--summary*
	The Global section and counts by type.

*--params*
	Parameters by name, as the file has them, such as the knots and control
	points of NURBS. As JSON or YAML this is the input of *igeswrite*(1).

*--tree*
	What points to what, from the roots or from the selected entities down.

*--check*
	Only the diagnostics and a verdict. An error fails; warnings pass.

# SELECTION

The values of one option add up, and different options must all hold.

*-d*, *--de* _LIST_
	By DE number, such as 3,7,11-21.

*-t*, *--type* _LIST_
	By type, such as 120,128, or by class: *point*, *curve*, *surface*, *face*,
	*solid*.

*--name* _GLOB_
	By name or label.

*--level* _LIST_
	By level.

*--visible*
	Leave out what is blanked.

# READING

*--encoding* _NAME_
	The encoding of the file's text, by iconv's names, such as *shift_jis*, *gbk*
	or *windows-1251*. The default is UTF-8 where that is valid, else
	Windows-1252.

*--max-memory* _SIZE_
	Stop with an error before the model and what is made from it take more than
	this, such as 500M or 2G.

*--no-external*
	Do not follow references to other files (Type 416). They are otherwise
	looked for in the file's own folder, by *--check*.

# OPTIONS

*-o*, *--output* _FILE_
	Write to _FILE_, which is replaced only when it is whole.

*-f*, *--format* _FORMAT_
	*table* (the default), *csv*, *json* or *yaml*, whatever the extension.

*-H*, *--with-filename*
	Lay out one file as if there were several: a heading in a table, a column
	*file* in CSV, and one line for each file in JSON.

*--unit* _UNIT_
	Convert the lengths of *--summary* to *mm*, *cm*, *m*, *in* or *ft*, with the
	model scale applied. The values of *--params* are never converted, so there
	a file in another unit, or at another scale, is an error that gives the
	factor to multiply its lengths by.

*--strict*
	Report every departure from the standard, as a warning. With *--check*,
	a warning then fails the check.

*-j*, *--threads* _N_
	Use _N_ threads. The default is all cores; the output is the same.

*-q*, *--quiet*
	Show no warnings and no progress.

*--verbose*
	Show every diagnostic, repeats too.

*-h*, *--help*
	Show the options and some examples.

*--version*
	Show the version.

# EXIT STATUS

*0*
	Done.

*1*
	A file was unreadable, a check failed, *--de* named no entity, or *--params*
	was not in *--unit*.

*2*
	Wrong usage.

# EXAMPLES

```
igesq part.igs --summary
igesq part.igs -t 128 --params -f json
igesq --check --strict *.igs
```

# SEE ALSO

*igeseval*(1), *igescheck*(1), *igesmesh*(1), *igeswrite*(1)
