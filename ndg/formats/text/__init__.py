"""From bytes to text, and the JSON and XML syntax that several formats share."""
