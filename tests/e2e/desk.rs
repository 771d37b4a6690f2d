//! Starting a show, and the conventions of the command line.
