-- HL7 messages that have had to wait for the receiver, kept in case their server restarts.
CREATE TABLE hl7_outbox (
    id       bigint PRIMARY KEY,
    server   text NOT NULL,
    is_alarm boolean NOT NULL,
    message  text NOT NULL,
    refusal  text -- the receiver's words. Set it to NULL to have it sent at the next start
);
