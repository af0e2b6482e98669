-- Announces a statement's rows on the channel "beandeck": first
-- operation:table oid:serial, then for each row a form-encoded line of
-- the columns that the trigger names. No rows stand for all.
declare
  heading constant text := tg_op || ':' || tg_relid || ':';
  most_per_statement constant integer := 100;
  most_per_transaction constant integer := 1000;
  longest_line constant integer := 2000;
  longest_notice constant integer := 7900; -- pg_notify fails at 8,000 bytes
  sent integer :=
    coalesce(nullif(current_setting('beandeck.rows_sent', true), ''), '0');
  changed integer;
  name text;
  columns text;
  keys jsonb[];
  key jsonb;
  line text;
  notice text;
begin
  if tg_op = 'DELETE' then
    changed := (select count(*) from
      (select from old_rows limit most_per_statement + 1) few);
  elsif tg_op <> 'TRUNCATE' then
    changed := (select count(*) from
      (select from new_rows limit most_per_statement + 1) few);
  end if;
  if changed = 0 then
    return null;
  end if;

  if changed <= most_per_statement and sent < most_per_transaction
    and tg_nargs > 0
  then
    foreach name in array tg_argv loop
      columns := concat_ws(', ', columns, quote_ident(name));
    end loop;
    begin
      execute format(case tg_op
        when 'INSERT' then
          'select array(select jsonb_build_array(%s) from new_rows)'
        when 'DELETE' then
          'select array(select jsonb_build_array(%s) from old_rows)'
        else
          'select array(select jsonb_build_array(%1$s) from old_rows)
            || array(select jsonb_build_array(%1$s) from new_rows)'
        end, columns)
      into keys;
    exception when others then
      keys := null; -- a renamed column must not fail the write
    end;
  end if;
  if keys is null then
    perform pg_notify('beandeck', heading || 0); -- equal ones are sent once
    return null;
  end if;

  -- The serial keeps two statements on one row apart, of which only one
  -- may be the cache's own.
  perform set_config('beandeck.rows_sent', (sent + changed)::text, true);
  notice := heading || sent;
  foreach key in array keys loop
    line := null;
    for i in 0 .. tg_nargs - 1 loop
      name := replace(replace(tg_argv[i], '%', '%25'), '=', '%3D');
      line := concat_ws('&', line, replace(replace(replace(
        name || coalesce('=' || replace(key ->> i, '%', '%25'), ''),
        '&', '%26'), '+', '%2B'), chr(10), '%0A'));
    end loop;
    if octet_length(line) > longest_line then
      perform pg_notify('beandeck', heading || 0);
      return null;
    elsif octet_length(notice) + octet_length(line) > longest_notice then
      perform pg_notify('beandeck', notice);
      notice := heading || sent;
    end if;
    notice := notice || chr(10) || line;
  end loop;
  perform pg_notify('beandeck', notice);
  return null;
end
