//! A season on a real Slurm cluster.
