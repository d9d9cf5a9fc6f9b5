! The Fortran module follows.
