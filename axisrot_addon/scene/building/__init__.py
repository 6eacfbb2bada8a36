"""Commands that build something around an axis: extrusions, copies, hinges and new origins."""
