-- Announces each changed row on the channel "beandeck" as operation:table oid:id. Without an id the
-- notice stands for the whole table. The trigger's argument names the key column, or is empty.
declare
  notice constant text := tg_op || ':' || tg_relid;
  most_ids constant integer := 100;
  longest_id constant integer := 1000; -- pg_notify fails the statement at 8,000 bytes
  ids text[];
begin
  if tg_op <> 'TRUNCATE' and tg_argv[0] <> '' then
    begin
      execute format(
        'select array(select distinct %I::text from (%s) changed limit %s)',
        tg_argv[0],
        case tg_op
          when 'INSERT' then 'table new_rows'
          when 'DELETE' then 'table old_rows'
          else 'table old_rows union all table new_rows'
        end,
        most_ids + 1)
      into ids;
    exception when undefined_column then
      ids := null; -- a renamed key must not fail the application's write
    end;
  end if;

  if ids is null
    or cardinality(ids) > most_ids
    or exists (select from unnest(ids) id where id is null or octet_length(id) > longest_id)
  then
    perform pg_notify('beandeck', notice);
  else
    perform pg_notify('beandeck', notice || ':' || id) from unnest(ids) id;
  end if;
  return null;
end
