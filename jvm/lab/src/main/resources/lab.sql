create table account (id bigint primary key, owner varchar(100), balance bigint, version bigint);
insert into account select x, 'Owner ' || x, 100 * x, 1 from system_range(1, 300);
insert into account values (9007199254740993, 'Past 2^53', 1, 1);

create table country (id varchar(40) primary key, name varchar(100));
insert into country values ('DE', 'Germany'), ('FR', 'France'), ('NEW ZEALAND', 'New Zealand'),
  ('BA/HZ', 'Bosnia and Herzegovina'), ('T&T', 'Trinidad and Tobago'), ('ÅLAND', 'Åland'), ('日本', 'Japan');

create table device (id uuid primary key, label varchar(100));
insert into device select '00000000-0000-4000-8000-00000000000' || x, 'Device ' || x from system_range(1, 5);

create table seat (hall varchar(10), number int, holder varchar(100), primary key (hall, number));
insert into seat select hall, x, 'Guest ' || hall || x from (values 'A', 'B') halls(hall), system_range(1, 5);

create table parcel (carrier varchar(10), number int, destination varchar(100), primary key (carrier, number));
insert into parcel select 'DHL', x, 'Depot ' || x from system_range(1, 5);

create table vehicle (id bigint primary key, dtype varchar(31), plate varchar(20));
create table truck (id bigint primary key references vehicle, payload int);
insert into vehicle select x, case when x > 3 then 'Truck' else 'Vehicle' end, 'LAB-' || x from system_range(1, 6);
insert into truck select x, 1000 * x from system_range(4, 6);

create table profile (id bigint primary key, nickname varchar(100));
create table profile_detail (id bigint primary key references profile, biography varchar(200));
insert into profile select x, 'Nickname ' || x from system_range(1, 5);
insert into profile_detail select x, 'Biography ' || x from system_range(1, 5);

create table note (id bigint primary key, text varchar(200));
insert into note select x, 'Note ' || x from system_range(1, 5);
create table sequence (seq_name varchar(50) primary key, seq_count bigint);
insert into sequence values ('SEQ_GEN_TABLE', 100);

create table other_note (id bigint primary key, text varchar(200));
insert into other_note select x, 'Other note ' || x from system_range(1, 3);

create table archived_account (id bigint primary key, owner varchar(100));
insert into archived_account select x, 'Former owner ' || x from system_range(1, 20);
