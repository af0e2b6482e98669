-- Announces a statement's rows on the channel "beandeck": a line operation:table oid:serial, then a
-- form-encoded line of the trigger's argument columns for each row. No rows stand for all.
declare
  heading constant text := tg_op || ':' || tg_relid || ':';
  most_per_statement constant integer := 100;
  most_per_transaction constant integer := 1000;
  longest_notice constant integer := 7900; -- pg_notify fails the statement at 8,000 bytes
  sent integer := coalesce(nullif(current_setting('beandeck.rows_sent', true), ''), '0');
  changed integer;
  escaped constant text := $e$replace(replace(replace(replace(replace(%s,
    '%%', '%%25'), '&', '%%26'), '=', '%%3D'), '+', '%%2B'), chr(10), '%%0A')$e$;
  lines text[];
  line text;
  notice text;
begin
  if tg_op = 'DELETE' then
    changed := (select count(*) from (select from old_rows limit most_per_statement + 1) few);
  elsif tg_op <> 'TRUNCATE' then
    changed := (select count(*) from (select from new_rows limit most_per_statement + 1) few);
  end if;
  if changed = 0 then
    return null;
  end if;

  if changed <= most_per_statement and sent < most_per_transaction and tg_nargs > 0 then
    begin
      execute format(
        'select array(select distinct %s from (%s) changed)',
        (select string_agg(
            format($f$%s || coalesce('=' || %s, '')$f$,
              format(escaped, quote_literal(name)),
              format(escaped, format($f$to_jsonb(changed.%I) #>> '{}'$f$, name))),
            $f$ || '&' || $f$)
          from unnest(tg_argv) name),
        case tg_op
          when 'INSERT' then 'table new_rows'
          when 'DELETE' then 'table old_rows'
          else 'table old_rows union all table new_rows'
        end)
      into lines;
    exception when others then
      lines := null; -- a renamed column must not fail the application's write
    end;
  end if;

  if lines is null or exists (select from unnest(lines) l where octet_length(l) > 2000) then
    perform pg_notify('beandeck', heading || 0); -- PostgreSQL sends equal notices once
    return null;
  end if;

  -- The serial keeps two statements on one row apart, of which only one may be the cache's own.
  perform set_config('beandeck.rows_sent', (sent + changed)::text, true);
  notice := heading || sent;
  foreach line in array lines loop
    if octet_length(notice) + octet_length(line) > longest_notice then
      perform pg_notify('beandeck', notice);
      notice := heading || sent;
    end if;
    notice := notice || chr(10) || line;
  end loop;
  perform pg_notify('beandeck', notice);
  return null;
end
