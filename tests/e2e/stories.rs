//! FairyScript and Fuior stories, and their conversions.
