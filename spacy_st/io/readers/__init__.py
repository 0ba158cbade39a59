"""The formats that hold text to tag, one module each. `io.inputs` chooses among them."""
