package dymokit;

@namespace(dymokit);
