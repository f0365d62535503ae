"""A document as a file: PDF, XLSX or CSV. Each carries an imprint with the chain's last hash."""
