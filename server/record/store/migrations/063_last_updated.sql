-- When a patient or a minute's summary last changed, so that a reader who polls misses no backlog.

ALTER TABLE admissions ADD updated_at timestamptz NOT NULL DEFAULT now();
ALTER TABLE trend_minutes ADD summed_at timestamptz; -- NULL in older rows

CREATE FUNCTION note_update() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.updated_at := now();
    RETURN NEW;
END $$;

CREATE TRIGGER note_update BEFORE UPDATE ON admissions FOR EACH ROW
    WHEN ((OLD.patient_name, OLD.record_number, OLD.discharged_at, OLD.simulated)
          IS DISTINCT FROM (NEW.patient_name, NEW.record_number, NEW.discharged_at, NEW.simulated))
    EXECUTE FUNCTION note_update();

CREATE FUNCTION note_summary() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.summed_at := now();
    RETURN NEW;
END $$;

CREATE TRIGGER note_summary BEFORE INSERT OR UPDATE ON trend_minutes
    FOR EACH ROW EXECUTE FUNCTION note_summary();
