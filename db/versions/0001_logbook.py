"""Format 1: entries, attachments and what is derived from them."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "entry",
        sa.Column("seq", sa.Integer, primary_key=True),
        sa.Column("id", sa.String, nullable=False),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("topic", sa.String, nullable=False),
        sa.Column("at", sa.Integer, nullable=False),
        sa.Column("origin", sa.String),
        sa.Column("batch", sa.String),
        sa.Column("body", sa.String, nullable=False),
    )
    op.create_index("entry_id", "entry", ["id"], unique=True)
    op.create_index("entry_topic", "entry", ["kind", "topic", "at"])
    op.create_index("entry_at", "entry", ["at", "kind"])
    op.create_index("entry_origin", "entry", ["origin"], sqlite_where=sa.text("origin IS NOT NULL"))
    op.create_table(
        "attachment",
        sa.Column("sha256", sa.String, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "amendment",
        sa.Column("target", sa.String, primary_key=True),
        sa.Column("seq", sa.Integer, primary_key=True),
    )
    op.create_index("amendment_seq", "amendment", ["seq"])
    op.create_table("head", sa.Column("id", sa.String, primary_key=True))
    op.create_table(
        "scratch",
        sa.Column("key", sa.String, primary_key=True),
        sa.Column("value", sa.String, nullable=False),
    )
    for table in ("entry", "attachment", "amendment"):
        for change in ("UPDATE", "DELETE"):
            op.execute(
                f"CREATE TRIGGER {table}_no_{change.lower()} BEFORE {change} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'a logbook is only ever added to'); END"
            )
