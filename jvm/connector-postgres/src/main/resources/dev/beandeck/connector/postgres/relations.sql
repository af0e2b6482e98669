-- The named tables, with every partition below them and every parent above, because a statement
-- fires only the triggers of the relation that it names. to_regclass would fail for all of them if
-- one schema is closed to this user. With a schema for each tenant, a name without a schema stands
-- for the table of that name in every schema that this user can read.
with recursive named as (
  select place, c.oid
  from unnest(?::text[]) with ordinality given(name, place)
  cross join parse_ident(name, false) parts
  join pg_class c on c.relname = parts[cardinality(parts)]::name
  join pg_namespace n on n.oid = c.relnamespace
  where case cardinality(parts)
    when 1 then pg_table_is_visible(c.oid) or (?::boolean and c.relkind in ('r', 'p')
      and not starts_with(n.nspname, 'pg_') and n.nspname <> 'information_schema'
      and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select'))
    else n.nspname = parts[cardinality(parts) - 1]::name
  end
), below(place, oid, attachment) as (
  select place, oid, '' from named
  union select place, inhrelid, i.xmin::text from below join pg_inherits i on inhparent = below.oid
), above(place, oid, attachment) as (
  select place, oid, '' from named
  union select place, inhparent, i.xmin::text from above join pg_inherits i on inhrelid = above.oid
)
select place, c.oid,
  format('%I.%I', n.nspname, c.relname) as name, quote_ident(n.nspname) as schema,
  c.relkind in ('r', 'p') as is_table,
  c.xmin::text as version, c.relpersistence = 'p' as logged, c.relkind = 'r' as holds_rows,
  case c.relreplident when 'f' then a.columns else array(
    select attname::text from pg_index join pg_attribute on attrelid = indrelid and attnum = any(indkey)
    where indrelid = c.oid and indimmediate
      and case c.relreplident when 'd' then indisprimary when 'i' then indisreplident else false end
  ) end as identity_columns,
  pg_has_role(c.relowner, 'usage') as owned,
  has_table_privilege(c.oid, 'trigger') as may_trigger,
  has_schema_privilege(n.oid, 'usage') as may_use_schema,
  has_schema_privilege(n.oid, 'create') as may_create,
  a.columns, c.oid || '/' || attachment || '/' || coalesce(a.versions, '') as shape,
  a.generates or c.relhasrules or exists (
    select from pg_trigger t where tgrelid = c.oid and tgtype & 3 = 3 -- before each row
  ) as rewrites_rows
from (table below union table above) family
join pg_class c on c.oid = family.oid
join pg_namespace n on n.oid = c.relnamespace
cross join lateral (
  select coalesce(array_agg(attname::text) filter (where not attisdropped), '{}') as columns,
    md5(string_agg(xmin::text, ',' order by attnum)) as versions,
    bool_or(attgenerated <> '') as generates
  from pg_attribute where attrelid = c.oid and attnum > 0
) a
order by place, attachment <> '', c.oid, attachment
