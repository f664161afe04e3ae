"""The findings of an audit: in words (`wording`), for a terminal (`terminal`), and for a co-author or a referee (`pdf`)."""
