//! fsl
