"""Tables, spreadsheets and the HTML report."""
