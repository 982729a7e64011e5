-- Run once by psql 15 or later, as a superuser, in the database ng911. The services' role is no superuser.
\getenv password NG911_DATABASE_PASSWORD
CREATE EXTENSION IF NOT EXISTS postgis WITH SCHEMA public;
CREATE ROLE ng911 LOGIN PASSWORD :'password';
GRANT CREATE ON DATABASE ng911 TO ng911;
