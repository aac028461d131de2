igescheck(1)

# NAME

igescheck - check IGES files against fixtures

# SYNOPSIS

*igescheck* [_OPTION_]... _FIXTURE_|_FOLDER_...

*igescheck* *--record* _FILE_ [*-o* _FIXTURE_]

# DESCRIPTION

A fixture is a YAML file that says what an IGES file should give. *igescheck*
says what differs, and ends with how many fixtures passed and failed. A folder
is searched for files that end in .yaml or .yml. An unknown key, a fixture that
checks nothing and a folder with no fixtures are errors.

```
file: part.igs           # relative to the fixture; the rest is optional
tolerance: 1.0e-9        # relative
within: 1.0e-9           # absolute
encoding: gbk            # as --encoding
revolve: {origin: [0, 0, 0], axis: [0, 0, 1], angle: 90, ends: caps}
entities: 9
types: {110: 1, 128: 8}  # the whole histogram
unit: mm
warns: false
broken: [7]
names: {17: Blade}
colors: {17: '#ff3300'}
samples:                 # any key that igeseval gives
- {de: 5, u: 0.8, v: 0.4, S: [1, 2, 3], gaussian: 0.25}
- {de: 9, t: 0.5, Ct: [0, 1, 0]}
measures:                # without de, the whole model
- {de: 11, area: 12.5}
- {volume: 31, solids: 2}
rays:                    # or first: 4
- {origin: [0, 0, -5], direction: [0, 0, 1], hits: [4, 6]}
closest:
- {point: [0, 0, 9], distance: 8}
```

With *refused:* _WORD_ in place of all checks, reading must fail with a message
that holds _WORD_.

A value holds when it is within *tolerance* times its size, or within *within*,
with Euclidean norms for lists. Any entry may have its own of both.

# OPTIONS

*--tap*
	Speak the Test Anything Protocol.

*--skip* _FILE_
	Let the values that _FILE_ lists differ. It is a YAML list of mappings with
	the keys *fixture*, *line*, *key* and *reason*.

*--record*
	Write a fixture for an IGES file from today's results.

*-o*, *--output* _FILE_
	Write to _FILE_, which is replaced only when it is whole.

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
	looked for in the file's own folder, and nowhere else.

# EXIT STATUS

*0*
	Done.

*1*
	A fixture failed, or could not be read.

*2*
	Wrong usage.

# EXAMPLES

```
igescheck testdata
igescheck --record part.igs -o part.yaml
```

# SEE ALSO

*igesq*(1), *igeseval*(1)
