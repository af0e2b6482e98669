create table store (id bigint primary key, name text);
create table store_detail (store_id bigint primary key references store on update cascade on delete cascade, motto text);
create table keeper (id bigint primary key, name text, store_id bigint unique references store on update cascade on delete set null);
create table tag (code text primary key, name text);
create table store_tag (
  store_id bigint references store on update cascade on delete cascade,
  tag text references tag on update cascade on delete cascade,
  primary key (store_id, tag));
create table store_door (store_id bigint references store on update cascade on delete cascade, side text);
create table item (
  id bigint primary key, version bigint not null default 1, name text, price integer not null default 1,
  store_id bigint references store on update cascade on delete set null);
create table item_label (item_id bigint references item on update cascade on delete cascade, label text);
create table slot (aisle text, day date, number integer, name text, primary key (number, aisle, day));
create table sale (id bigint primary key, dtype text not null default 'Sale', name text) partition by range (id);
create table sale_low partition of sale for values from (0) to (10);
create table sale_high partition of sale for values from (10) to (20) partition by range (id);
create table sale_teens partition of sale_high for values from (10) to (20);
create table refund (sale_id bigint primary key, reason text);
create schema "Back Office";
create table "Back Office"."Ledger; --'s" ("Key & 100%='x'" bigint primary key, version bigint not null default 1, name text);

insert into store select n, 'store ' || n from generate_series(1, 4) n;
insert into store_detail select id, 'motto' from store;
insert into keeper values (1, 'keeper', 1);
insert into tag values ('a', 'tag'), ('b', 'tag'), ('c', 'tag'), (E'%41+&=\n''日本', 'tag');
insert into store_tag values (1, 'a'), (2, 'c');
insert into store_door values (1, 'north');
insert into item (id, name, store_id) select n, 'item', 1 + n % 4 from generate_series(1, 12) n;
insert into item_label values (1, 'new');
insert into slot select 'A&B', '2020-02-29', n, 'slot' from generate_series(1, 3) n;
insert into sale values (1, 'Sale', 'sale'), (2, 'Refund', 'sale'), (11, 'Sale', 'sale');
insert into refund values (2, 'late');
insert into "Back Office"."Ledger; --'s" values (1, 1, 'ledger'), (2, 1, 'ledger');
