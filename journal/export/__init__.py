"""Export a book's page as PDF, XLSX or CSV. Each file states the journal's last hash."""
