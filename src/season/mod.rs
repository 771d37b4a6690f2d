//! Many episodes, here or on Slurm.
