//! Drawn characters, rooms and voices: the demo pack and the stand-ins.
