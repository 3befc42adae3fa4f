-- An alarm is an episode: one annunciation, its runs, and every answer to it.

-- From here on acknowledged_at and acknowledged_by keep the first answer. The log has them all.
-- The new columns are NULL in older rows.
ALTER TABLE alarms
    ADD holder_id      bigint, -- the admission that lists it now, or 0 for an empty bed
    ADD run_count      integer,
    ADD run_started_at timestamptz, -- of the latest run
    ADD silenced_at    timestamptz, -- the acknowledgement that is in force, if any
    ADD silenced_by    text,
    ADD dissent        jsonb; -- the row as a server without the lease has it, until that is settled

-- The times for which an alarm was active, as each server saw them. Two servers' may overlap.
CREATE TABLE alarm_runs (
    alarm_id   bigint NOT NULL REFERENCES alarms ON DELETE CASCADE,
    seen_as    bigint NOT NULL, -- the id that the server gave the alarm
    number     integer NOT NULL,
    started_at timestamptz NOT NULL,
    ended_at   timestamptz,
    PRIMARY KEY (alarm_id, seen_as, number)
);

-- An alarm's runs as JSON, with those that overlap joined. An older alarm is one run.
CREATE FUNCTION runs_of(episode alarms) RETURNS json LANGUAGE sql STABLE AS $$
SELECT coalesce(
    json_agg(json_build_object('started_ms', wall_ms(lower(run)), 'ended_ms', wall_ms(upper(run)))),
    json_build_array(json_build_object('started_ms', wall_ms(episode.started_at),
                                       'ended_ms', wall_ms(episode.ended_at))))
FROM unnest((
    SELECT range_agg(tstzrange(started_at, CASE WHEN ended_at < started_at THEN started_at
                                                ELSE ended_at END, '[]'))
    FROM alarm_runs WHERE alarm_id = episode.id)) AS run
$$;

CREATE FUNCTION answers_to(episode alarms) RETURNS json LANGUAGE sql STABLE AS $$
SELECT coalesce(json_agg(json_build_object('at_ms', wall_ms(at), 'by', actor) ORDER BY id), '[]')
FROM events WHERE alarm_id = episode.id AND kind = 'alarm_acknowledged'
$$;

CREATE FUNCTION close_alarm(episode bigint, moment timestamptz) RETURNS void LANGUAGE sql AS $$
    UPDATE alarm_runs SET ended_at = moment WHERE alarm_id = episode AND ended_at IS NULL;
    UPDATE alarms SET ended_at = coalesce(ended_at, moment), closed_at = moment
    WHERE id = episode AND closed_at IS NULL;
$$;

-- The row that an alarm's JSON describes. It names no admission that the database has lost.
CREATE FUNCTION alarm_from_json(given jsonb) RETURNS alarms LANGUAGE sql STABLE AS $$
SELECT jsonb_populate_record(NULL::alarms, jsonb_build_object(
    'id', id, 'ward_id', ward, 'bed_id', nullif(bed, ''), 'server', server, 'past', false,
    'admission_id', (SELECT id FROM admissions WHERE id = admission), 'holder_id', holder,
    'alarm', alarm, 'priority', priority, 'run_count', run_count,
    'started_at', wall_time(started_ms), 'run_started_at', wall_time(run_started_ms),
    'ended_at', wall_time(ended_ms), 'closed_at', CASE WHEN closed THEN wall_time(at_ms) END,
    'acknowledged_at', wall_time(acknowledged_ms), 'acknowledged_by', acknowledged_by,
    'silenced_at', wall_time(acknowledged_ms), 'silenced_by', acknowledged_by,
    'evidence', jsonb_strip_nulls(jsonb_build_object(
        'value', given -> 'value', 'limit', given -> 'limit', 'source', given -> 'source',
        'words', given -> 'words',
        'figures', given -> 'figures'))))
FROM jsonb_to_record(given) AS fields (
    id bigint, ward text, bed text, server text, admission bigint, holder bigint, alarm text,
    priority text, run_count integer, started_ms bigint, run_started_ms bigint, ended_ms bigint,
    closed boolean, at_ms bigint, acknowledged_ms bigint, acknowledged_by text)
$$;

-- Takes one server's word on whether an alarm is active, listed or silenced, and for whom.
CREATE FUNCTION set_alarm_state(episode bigint, new alarms) RETURNS void LANGUAGE sql AS $$
    UPDATE alarms
    SET ward_id = new.ward_id, holder_id = new.holder_id, server = new.server,
        bed_id = CASE WHEN new.holder_id = 0 THEN new.bed_id ELSE bed_id END,
        run_count = new.run_count, run_started_at = new.run_started_at, ended_at = new.ended_at,
        closed_at = new.closed_at, silenced_at = new.silenced_at, silenced_by = new.silenced_by,
        evidence = evidence || new.evidence,
        dissent = CASE WHEN dissent ->> 'server' <> new.server THEN dissent END
    WHERE id = episode
$$;

-- A dissent is dropped once the row accounts for its run and its patient. If the row is closed
-- first, the dissent opens it again, and the lease's holder takes it on. `moment` is when the
-- row's server spoke, or NULL if the dissent came last: then only an answer ends a run in progress.
CREATE FUNCTION settle_dissent(episode bigint, moment timestamptz) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    stored  alarms := (SELECT alarms FROM alarms WHERE id = episode);
    other   alarms := jsonb_populate_record(NULL::alarms, stored.dissent);
    covered boolean := other.run_started_at <= coalesce(stored.closed_at, moment)
                   AND other.run_count <= stored.run_count
                   AND other.holder_id = stored.holder_id
                   AND coalesce(stored.silenced_at, other.ended_at, moment) IS NOT NULL;
BEGIN
    -- A dissenter that has since got the lease saves its own alarms.
    IF covered OR other.server = (SELECT server FROM leases WHERE ward_id = other.ward_id) THEN
        UPDATE alarms SET dissent = NULL WHERE id = episode;
    ELSIF stored.dissent IS NOT NULL AND stored.closed_at IS NOT NULL THEN
        PERFORM set_alarm_state(episode, other);
    END IF;
END $$;

-- Stores an alarm as it stood at `moment`, and returns the id of its row. Only the server with
-- the lease takes a row over. Any other adds to another's row, and dissents from it while it lists
-- the alarm as high.
CREATE FUNCTION store_episode(new alarms, moment timestamptz) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    episode bigint;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext(new.ward_id), hashtext(coalesce(new.bed_id::text, '')));
    episode := coalesce((SELECT id FROM alarms WHERE id = new.id),
                        (SELECT alarm_id FROM alarm_twins WHERE id = new.id), find_twin(new));
    IF episode IS NULL THEN
        INSERT INTO alarms SELECT new.*;
        episode := new.id;
    ELSIF episode <> new.id THEN
        INSERT INTO alarm_twins VALUES (new.id, episode) ON CONFLICT DO NOTHING;
    END IF;

    UPDATE alarms
    SET priority = CASE WHEN priority = 'high' THEN priority ELSE new.priority END,
        started_at = least(started_at, new.started_at),
        acknowledged_at = coalesce(acknowledged_at, new.acknowledged_at),
        acknowledged_by = coalesce(acknowledged_by, new.acknowledged_by),
        evidence = new.evidence || evidence
    WHERE id = episode;
    UPDATE alarms
    SET dissent = CASE WHEN new.closed_at IS NULL AND new.priority = 'high' THEN to_jsonb(new) END
    WHERE id = episode AND server <> new.server
      AND NOT EXISTS (SELECT FROM leases WHERE ward_id = new.ward_id AND server = new.server);
    IF FOUND THEN
        PERFORM settle_dissent(episode, NULL);
    ELSE
        PERFORM set_alarm_state(episode, new);
        PERFORM settle_dissent(episode, moment);
    END IF;

    INSERT INTO alarm_runs VALUES (episode, new.id, new.run_count, new.run_started_at, new.ended_at)
    ON CONFLICT (alarm_id, seen_as, number) DO UPDATE SET ended_at = excluded.ended_at;
    -- A server that stopped during a run could not say when it ended.
    UPDATE alarm_runs SET ended_at = alarms.ended_at FROM alarms
    WHERE alarms.id = episode AND alarm_id = episode AND alarm_runs.ended_at IS NULL
      AND alarms.ended_at IS NOT NULL;
    RETURN episode;
END $$;

-- Stores an alarm, closes the row that it replaces, and logs its change unless another server has
-- just logged the same. The log is read after store_episode has taken its lock.
CREATE FUNCTION save_alarm(given jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    new     alarms := alarm_from_json(given);
    moment  timestamptz := wall_time((given ->> 'at_ms')::bigint);
    change  text := 'alarm_' || (given #>> '{change,name}');
    episode bigint := new.id;
BEGIN
    IF new.bed_id IS NULL OR EXISTS (SELECT FROM beds WHERE id = new.bed_id) THEN
        episode := store_episode(new, moment);
    END IF;
    IF (given ->> 'replaces')::bigint <> episode THEN
        PERFORM close_alarm((given ->> 'replaces')::bigint, moment);
    END IF;
    INSERT INTO events (id, at, kind, actor, bed_id, admission_id, alarm_id, detail)
    SELECT (given #>> '{change,id}')::bigint, moment, change, given #>> '{change,actor}', new.bed_id,
           coalesce(nullif(new.holder_id, 0), new.admission_id), episode,
           jsonb_build_object('alarm', new.alarm, 'priority', new.priority,
                              'escalation', given #>> '{change,escalation}', 'server', new.server)
    WHERE change IS NOT NULL AND NOT EXISTS (
        SELECT FROM events
        WHERE alarm_id = episode AND kind = change AND detail ->> 'server' <> new.server
          AND actor IS NOT DISTINCT FROM given #>> '{change,actor}'
          AND (kind = 'alarm_raised' OR at > moment - interval '1 minute'))
    ON CONFLICT DO NOTHING;
END $$;

-- Stores and logs an episode that was found in late samples. If it was raised at the time too, its
-- runs join that alarm's.
CREATE FUNCTION save_past_alarm(given jsonb) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    own     bigint := given ->> 'id';
    began   timestamptz := wall_time((given #>> '{runs,0,0}')::bigint);
    ended   timestamptz := wall_time((given #>> '{runs,-1,1}')::bigint);
    episode bigint;
BEGIN
    SELECT id INTO episode FROM alarms
    WHERE admission_id = (given ->> 'admission')::bigint AND alarm = given ->> 'alarm'
      AND started_at <= ended AND coalesce(ended_at, 'infinity') >= began
    ORDER BY started_at LIMIT 1;
    IF episode IS NULL THEN
        WITH stored AS (
            INSERT INTO alarms (id, ward_id, bed_id, admission_id, alarm, priority, started_at,
                                ended_at, closed_at, run_count, evidence, past)
            SELECT own, ward_id, bed_id, admissions.id, given ->> 'alarm', given ->> 'priority',
                   began, ended, ended, jsonb_array_length(given -> 'runs'),
                   jsonb_strip_nulls(jsonb_build_object('value', given -> 'value',
                                                        'limit', given -> 'limit',
                                                        'words', given -> 'words')), true
            FROM admissions JOIN beds ON beds.id = bed_id
            WHERE admissions.id = (given ->> 'admission')::bigint
            ON CONFLICT DO NOTHING
            RETURNING *
        )
        INSERT INTO events (id, at, kind, bed_id, admission_id, alarm_id, detail)
        SELECT id, started_at, 'alarm_past', bed_id, admission_id, id,
               jsonb_build_object('alarm', alarm, 'priority', priority)
        FROM stored
        ON CONFLICT DO NOTHING
        RETURNING alarm_id INTO episode;
    END IF;
    INSERT INTO alarm_runs
    SELECT episode, own, number, wall_time((run ->> 0)::bigint), wall_time((run ->> 1)::bigint)
    FROM jsonb_array_elements(given -> 'runs') WITH ORDINALITY AS listed (run, number)
    WHERE episode IS NOT NULL
    ON CONFLICT DO NOTHING;
END $$;
