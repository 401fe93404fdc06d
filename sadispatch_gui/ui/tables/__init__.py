"""Table models, and the view that edits them like a spreadsheet."""
