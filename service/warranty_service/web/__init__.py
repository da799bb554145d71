"""The web page's own files. They are the same for every caller, and hold nothing of any study."""
