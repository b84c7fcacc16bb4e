--
-- PostgreSQL database dump
--


-- Dumped from database version 16.15
-- Dumped by pg_dump version 16.15

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: alembic_version; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);


--
-- Name: batches; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.batches (
    pk bigint NOT NULL,
    campaign_pk integer NOT NULL,
    start bigint NOT NULL,
    stop bigint NOT NULL,
    state text NOT NULL,
    losses integer NOT NULL,
    holder text,
    message text,
    started double precision,
    expires double precision,
    finished double precision
);


--
-- Name: batches_pk_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.batches_pk_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: batches_pk_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.batches_pk_seq OWNED BY public.batches.pk;


--
-- Name: campaigns; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.campaigns (
    pk integer NOT NULL,
    name text NOT NULL,
    owner text NOT NULL,
    lineage text NOT NULL,
    digest text NOT NULL,
    definition text NOT NULL,
    solver_version integer NOT NULL,
    state text NOT NULL,
    message text,
    positions bigint NOT NULL,
    total bigint NOT NULL,
    stored bigint NOT NULL,
    reused bigint NOT NULL,
    seconds_each double precision,
    submitted_at timestamp with time zone NOT NULL,
    finished_at timestamp with time zone,
    judged bigint,
    not_holding bigint,
    failing_refined_only bigint,
    key_offset bigint
);


--
-- Name: campaigns_pk_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.campaigns_pk_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: campaigns_pk_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.campaigns_pk_seq OWNED BY public.campaigns.pk;


--
-- Name: entries; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.entries (
    campaign_pk integer NOT NULL,
    "position" bigint NOT NULL,
    result_pk bigint NOT NULL,
    naming bigint NOT NULL,
    label text,
    material text NOT NULL,
    governing_case text
);


--
-- Name: installation; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.installation (
    id text NOT NULL
);


--
-- Name: materials; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.materials (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    source text NOT NULL,
    e1_mpa double precision NOT NULL,
    e2_mpa double precision NOT NULL,
    g12_mpa double precision NOT NULL,
    nu12 double precision NOT NULL,
    ply_thickness_mm double precision,
    strain_limit_fibre double precision,
    strain_limit_transverse double precision,
    strain_limit_shear double precision,
    xt_mpa double precision,
    xc_mpa double precision,
    yt_mpa double precision,
    yc_mpa double precision,
    s_mpa double precision,
    density_kg_m3 double precision,
    g13_mpa double precision,
    g23_mpa double precision,
    compression_strain_limit_fibre double precision,
    compression_strain_limit_transverse double precision,
    tsai_wu_interaction double precision,
    puck_inclination_tension double precision,
    puck_inclination_compression double precision,
    woven boolean
);


--
-- Name: results; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.results (
    pk bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    material_id text NOT NULL COLLATE pg_catalog."C",
    a_mm double precision NOT NULL,
    b_mm double precision NOT NULL,
    aspect_ratio double precision NOT NULL,
    nx double precision NOT NULL,
    ny double precision NOT NULL,
    nxy double precision NOT NULL,
    load_ratio double precision,
    load_cases text,
    edges text NOT NULL,
    sized boolean NOT NULL,
    auto_angles boolean NOT NULL,
    max_contiguous integer,
    ply_group integer NOT NULL,
    min_fraction double precision NOT NULL,
    max_angle_step double precision,
    "outer" text NOT NULL,
    method text NOT NULL,
    criterion text NOT NULL,
    safety_factor double precision NOT NULL,
    tolerance double precision NOT NULL,
    fixed_mode text,
    effort bigint NOT NULL,
    angles text NOT NULL,
    status text NOT NULL,
    message text,
    plies integer,
    solve_seconds double precision NOT NULL,
    case_number integer,
    layup text,
    ply_angles text,
    thickness_mm double precision,
    mass_kg double precision,
    xi1_a double precision,
    xi2_a double precision,
    xi1_d double precision,
    xi2_d double precision,
    xi3_d double precision,
    xi4_d double precision,
    nemeth_gamma double precision,
    nemeth_delta double precision,
    anisotropic boolean,
    thick boolean,
    load_factor double precision,
    buckling_factor double precision,
    strength_factor double precision,
    governed_by text,
    mode_m integer,
    mode_n integer,
    failure_angle double precision,
    failure_mode text,
    critical_nx double precision,
    critical_ny double precision,
    critical_nxy double precision,
    upper_bound double precision,
    spt_load_factor double precision,
    spt_layup text,
    spt_evaluations integer,
    solved_by text NOT NULL,
    solved_at timestamp with time zone NOT NULL,
    host text NOT NULL,
    solver_version integer NOT NULL,
    package_version text NOT NULL,
    theory text DEFAULT 'classical'::text NOT NULL,
    simple_support text DEFAULT 'hard'::text NOT NULL,
    refined_buckling_factor double precision,
    reversed_shear_factor double precision,
    buckling_safety_factor double precision DEFAULT 1 NOT NULL,
    given_layup text,
    broken_rules text
);


--
-- Name: optima; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.optima AS
 SELECT r.id,
    c.name AS campaign,
    e.label,
    e.material,
    r.material_id,
    r.a_mm,
    r.b_mm,
    r.aspect_ratio,
    r.nx,
    r.ny,
    r.nxy,
    r.load_ratio,
    r.load_cases,
    r.angles,
    r.auto_angles,
    r.edges,
    r.method,
    r.sized,
    r.max_contiguous,
    r.ply_group,
    r.min_fraction,
    r.max_angle_step,
    r."outer",
    r.criterion,
    r.safety_factor,
    r.tolerance,
    r.fixed_mode,
    r.effort,
    r.plies,
    r.layup,
    r.ply_angles,
    r.thickness_mm,
    r.mass_kg,
    r.xi1_a,
    r.xi2_a,
    r.xi1_d,
    r.xi2_d,
    r.xi3_d,
    r.xi4_d,
    r.load_factor,
    r.buckling_factor,
    r.strength_factor,
    r.governed_by,
    e.governing_case,
    r.mode_m,
    r.mode_n,
    r.failure_angle,
    r.failure_mode,
    r.critical_nx,
    r.critical_ny,
    r.critical_nxy,
    r.nemeth_gamma,
    r.nemeth_delta,
    r.anisotropic,
    r.thick,
    r.status,
    r.message,
    r.upper_bound,
    r.spt_load_factor,
    r.spt_layup,
    r.spt_evaluations,
    r.solved_by,
    r.solved_at,
    r.host,
    r.solver_version,
    r.package_version,
    r.solve_seconds,
    ((r.layup IS NOT NULL) AND (COALESCE(r.load_factor, (1)::double precision) >= (1)::double precision) AND (COALESCE(r.refined_buckling_factor, (1)::double precision) >= (1)::double precision)) AS holds,
    r.theory,
    r.simple_support,
    r.refined_buckling_factor,
    r.reversed_shear_factor,
    r.buckling_safety_factor,
    r.given_layup,
    r.broken_rules
   FROM ((public.entries e
     JOIN public.results r ON ((r.pk = e.result_pk)))
     JOIN public.campaigns c ON ((c.pk = e.campaign_pk)));


--
-- Name: results_pk_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.results_pk_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: results_pk_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.results_pk_seq OWNED BY public.results.pk;


--
-- Name: services; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.services (
    id text NOT NULL,
    name text NOT NULL,
    role text NOT NULL,
    campaign_pk integer,
    solver_version integer NOT NULL,
    message text,
    expires double precision NOT NULL
);


--
-- Name: batches pk; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batches ALTER COLUMN pk SET DEFAULT nextval('public.batches_pk_seq'::regclass);


--
-- Name: campaigns pk; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.campaigns ALTER COLUMN pk SET DEFAULT nextval('public.campaigns_pk_seq'::regclass);


--
-- Name: results pk; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.results ALTER COLUMN pk SET DEFAULT nextval('public.results_pk_seq'::regclass);


--
-- Data for Name: alembic_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.alembic_version (version_num) FROM stdin;
0002
\.


--
-- Data for Name: batches; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.batches (pk, campaign_pk, start, stop, state, losses, holder, message, started, expires, finished) FROM stdin;
10	4	0	2	pending	0	\N	\N	\N	\N	\N
\.


--
-- Data for Name: campaigns; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.campaigns (pk, name, owner, lineage, digest, definition, solver_version, state, message, positions, total, stored, reused, seconds_each, submitted_at, finished_at, judged, not_holding, failing_refined_only, key_offset) FROM stdin;
1	skin	example	5ee9e2c513494882ae0b692fe7de10c4	7c8aea4e9b305197b7e1	{"axes":[{"key":"material","values":["T300/5208"]},{"key":"method","values":["certified"]},{"key":"criterion","values":["tsai-wu"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"keys":["label","a","b","cases"],"rows":[["root","5E+2","2E+2",[["up-gust","4E+2","4E+1",null,"6E+1"],["landing","1.5E+2","1.2E+2",null,"0"]]],["mid \\u00b1","5E+2","1.8E+2",[["up-gust","3E+2","3E+1",null,"0"]]],["tip","4E+2","1.5E+2",[["up-gust","1.2E+2","0",null,"2E+1"]]]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[24]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15]],"materials":{"T300/5208":{"E1":"1.81E+5","E2":"1.03E+4","G12":"7.17E+3","S":"68","Xc":"1.5E+3","Xt":"1.5E+3","Yc":"246","Yt":"4E+1","density":"1.6E+3","nu12":"0.28","ply_thickness":"0.125","source":"Tsai and Hahn 1980, second-hand"}},"name":"skin","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}	2	done	\N	3	3	3	0	0.07142509200002678	2026-12-21 03:25:40.601252+00	2026-12-21 03:25:44.704149+00	3	2	0	1
2	grid@1	example	798377e923c64760ad62f1a87c97316b	1218753d3abc6ec68736	{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["1","2"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"grid","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}	2	replaced	\N	4	2	2	0	0.02046267150001313	2026-12-21 03:25:45.112844+00	2026-12-21 03:25:48.051491+00	2	1	0	5
3	grid	example	798377e923c64760ad62f1a87c97316b	4bf41eb3952f8ceda58a	{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["2","3","4"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"grid","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}	2	done	\N	6	6	6	2	0.03653263299997889	2026-12-21 03:25:48.340463+00	2026-12-21 03:25:53.258159+00	6	3	0	8
4	queued	example	957d3d68a47c41faac24d4e80002004e	3fabef64cad89d1cc247	{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["5"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"queued","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}	2	running	\N	2	2	0	0	\N	2026-12-21 03:25:53.676859+00	\N	\N	\N	\N	\N
\.


--
-- Data for Name: entries; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.entries (campaign_pk, "position", result_pk, naming, label, material, governing_case) FROM stdin;
1	0	1	-3203395159163472511	root	T300/5208	up-gust
1	1	2	-8463263736951845116	mid ±	T300/5208	up-gust
1	2	3	-8097432471244473844	tip	T300/5208	up-gust
2	0	5	-4222361846406884745	\N	graphite-epoxy	\N
2	2	7	-4222361846406884745	\N	graphite-epoxy	\N
3	0	4	-4222361846406884745	\N	graphite-epoxy	\N
3	2	8	-4222361846406884745	\N	graphite-epoxy	\N
3	1	9	-4222361846406884745	\N	graphite-epoxy	\N
3	3	6	-4222361846406884745	\N	graphite-epoxy	\N
3	5	10	-4222361846406884745	\N	graphite-epoxy	\N
3	4	11	-4222361846406884745	\N	graphite-epoxy	\N
\.


--
-- Data for Name: installation; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.installation (id) FROM stdin;
39024e210d1142498598f477680d7f1d
\.


--
-- Data for Name: materials; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.materials (id, name, source, e1_mpa, e2_mpa, g12_mpa, nu12, ply_thickness_mm, strain_limit_fibre, strain_limit_transverse, strain_limit_shear, xt_mpa, xc_mpa, yt_mpa, yc_mpa, s_mpa, density_kg_m3, g13_mpa, g23_mpa, compression_strain_limit_fibre, compression_strain_limit_transverse, tsai_wu_interaction, puck_inclination_tension, puck_inclination_compression, woven) FROM stdin;
66cec67189e6ed3241b0	T300/5208	Tsai and Hahn 1980, second-hand	181000	10300	7170	0.28	0.125	\N	\N	\N	1500	1500	40	246	68	1600	\N	\N	\N	\N	-0.5	0.35	0.3	f
85a3137832fb98894a83	graphite-epoxy	Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016	127553.009924	13031.0912841	6412.12428265	0.3	0.127	0.008	0.029	0.015	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	-0.5	0.35	0.3	f
\.


--
-- Data for Name: results; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.results (pk, id, material_id, a_mm, b_mm, aspect_ratio, nx, ny, nxy, load_ratio, load_cases, edges, sized, auto_angles, max_contiguous, ply_group, min_fraction, max_angle_step, "outer", method, criterion, safety_factor, tolerance, fixed_mode, effort, angles, status, message, plies, solve_seconds, case_number, layup, ply_angles, thickness_mm, mass_kg, xi1_a, xi2_a, xi1_d, xi2_d, xi3_d, xi4_d, nemeth_gamma, nemeth_delta, anisotropic, thick, load_factor, buckling_factor, strength_factor, governed_by, mode_m, mode_n, failure_angle, failure_mode, critical_nx, critical_ny, critical_nxy, upper_bound, spt_load_factor, spt_layup, spt_evaluations, solved_by, solved_at, host, solver_version, package_version, theory, simple_support, refined_buckling_factor, reversed_shear_factor, buckling_safety_factor, given_layup, broken_rules) FROM stdin;
1	c98483b69701cbe9c418	66cec67189e6ed3241b0	500	200	2.5	400	40	60	0.1	400 40 60; 150 120 0	SSSS	f	f	4	1	0	\N		certified	tsai-wu	1.5	0.0001	\N	100000000	0 45 90	optimal	\N	24	0.47343060700018214	1	[±45/∓45/90_2/-45_2/45/90_2/45]s	45 -45 -45 45 90 90 -45 -45 45 90 90 45 45 90 90 45 -45 -45 90 90 45 -45 -45 45	3	0.48000000000000004	-0.33333333333333	-0.33333333333333	-0.18634259259259	-0.62731481481481	-0.05902777777778	0	-0.04637746853684482	-0.035938968477712975	f	f	0.45299187942624003	0.45299187942624003	1.6146694715622263	buckling	3	1	-45	shear	181.196751770496	18.1196751770496	27.1795127655744	0.45303672562230324	0.39119129098072886	[±45_2/∓45_4]s	3	example	2026-12-21 03:25:44.338842+00	example	2	0.2.0	classical	hard	0.45093682212378255	\N	1	\N	\N
2	d9f8a6d3d2e9905c334b	66cec67189e6ed3241b0	500	180	2.777777778	300	30	0	0.1	\N	SSSS	f	f	4	1	0	\N		certified	tsai-wu	1.5	0.0001	\N	100000000	0 45 90	optimal	\N	24	0.0066223489998264995	1	[±45_2/∓45_4]s	45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45	3	0.43200000000000005	0	-1	0	-1	0.01388888888889	0	0.010508079292344	0.010508079292344	f	f	0.7845837326929783	0.7845837326929783	1.124178640642805	buckling	2	1	45	shear	235.3751198078935	23.53751198078935	0	0.784614802208793	0.7845837326929783	[±45_2/∓45_4]s	3	example	2026-12-21 03:25:44.338842+00	example	2	0.2.0	classical	hard	0.7787918063154975	\N	1	\N	\N
3	2d64ccc0c6e1dede70c6	66cec67189e6ed3241b0	400	150	2.666666667	120	0	20	0	\N	SSSS	f	f	4	1	0	\N		certified	tsai-wu	1.5	0.0001	\N	100000000	0 45 90	optimal	\N	24	0.0497930340000039	1	[∓45_4/±45/0_2]s	-45 45 -45 45 -45 45 -45 45 45 -45 0 0 0 0 -45 45 45 -45 45 -45 45 -45 45 -45	3	0.28800000000000003	0.16666666666667	-0.66666666666667	0.00462962962963	-0.99074074074074	-0.10069444444444	0	-0.07567612928390295	-0.07620642557471756	f	f	3.1422720249758718	3.1422720249758718	4.136130698461406	buckling	3	1	0	fibre	377.0726429971046	0	62.84544049951744	3.142396458948061	3.1422720249758718	[∓45_4/±45/0_2]s	5	example	2026-12-21 03:25:44.48073+00	example	2	0.2.0	classical	hard	3.1197107288591908	3.034615760939014	1	\N	\N
4	6657d83e882f52992837	85a3137832fb98894a83	400	200	2	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	16	7.59540000672132e-05	1	[±45/∓45_3]s	45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45	2.032	\N	0	-1	0	-1	-0.0234375	0	-0.015442285742054267	-0.015442285742054267	f	f	0.48956172451463204	0.48956172451463204	2.605887308468959	buckling	2	1	45	shear	48.9561724514632	0	0	\N	0.48956172451463204	[±45/∓45_3]s	3	example	2026-12-21 03:25:47.805543+00	example	2	0.2.0	classical	hard	0.4881508559013848	\N	1	\N	\N
5	8f5efd24546334f1fcc2	85a3137832fb98894a83	200	200	1	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	16	0.0004591090000758413	1	[±45/∓45_3]s	45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45	2.032	\N	0	-1	0	-1	-0.0234375	0	-0.015442285742054267	-0.015442285742054267	f	f	0.48956172451463204	0.48956172451463204	2.605887308468959	buckling	1	1	45	shear	48.9561724514632	0	0	\N	0.48956172451463204	[±45/∓45_3]s	3	example	2026-12-21 03:25:47.805543+00	example	2	0.2.0	classical	hard	0.4881682329772725	\N	1	\N	\N
6	0f1b159de3775164415a	85a3137832fb98894a83	400	200	2	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	24	8.155199998327589e-05	1	[±45_2/∓45_4]s	45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45	3.048	\N	0	-1	0	-1	0.01388888888889	0	0.009150984143440297	0.009150984143440297	f	f	1.6522708202368834	1.6522708202368834	3.9088309627034383	buckling	2	1	45	shear	165.22708202368835	0	0	\N	1.6522708202368834	[±45_2/∓45_4]s	3	example	2026-12-21 03:25:47.949781+00	example	2	0.2.0	classical	hard	1.6422221007096254	\N	1	\N	\N
7	5b8cfed1c30f596fe30d	85a3137832fb98894a83	200	200	1	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	24	0.001118390000101499	1	[±45_2/∓45_4]s	45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45	3.048	\N	0	-1	0	-1	0.01388888888889	0	0.009150984143440297	0.009150984143440297	f	f	1.6522708202368834	1.6522708202368834	3.9088309627034383	buckling	1	1	45	shear	165.22708202368835	0	0	\N	1.6522708202368834	[±45_2/∓45_4]s	3	example	2026-12-21 03:25:47.949781+00	example	2	0.2.0	classical	hard	1.6422424567305685	\N	1	\N	\N
8	b88820d9e5cbcc4a4d20	85a3137832fb98894a83	800	200	4	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	16	7.744599997749901e-05	1	[±45/∓45_3]s	45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45	2.032	\N	0	-1	0	-1	-0.0234375	0	-0.015442285742054267	-0.015442285742054267	f	f	0.48956172451463204	0.48956172451463204	2.605887308468959	buckling	4	1	45	shear	48.9561724514632	0	0	\N	0.48956172451463204	[±45/∓45_3]s	3	example	2026-12-21 03:25:52.856463+00	example	2	0.2.0	classical	hard	0.48814227911702013	\N	1	\N	\N
9	dc4ecb4de455465c0b8e	85a3137832fb98894a83	600	200	3	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	16	0.00041424200003348233	1	[±45/∓45_3]s	45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45	2.032	\N	0	-1	0	-1	-0.0234375	0	-0.015442285742054267	-0.015442285742054267	f	f	0.48956172451463204	0.48956172451463204	2.605887308468959	buckling	3	1	45	shear	48.9561724514632	0	0	\N	0.48956172451463204	[±45/∓45_3]s	3	example	2026-12-21 03:25:52.856463+00	example	2	0.2.0	classical	hard	0.4881452153161384	\N	1	\N	\N
10	3fc39b05ebfc97c1ac2d	85a3137832fb98894a83	800	200	4	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	24	0.00015970999993442092	1	[±45_2/∓45_4]s	45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45	3.048	\N	0	-1	0	-1	0.01388888888889	0	0.009150984143440297	0.009150984143440297	f	f	1.6522708202368834	1.6522708202368834	3.9088309627034383	buckling	4	1	45	shear	165.22708202368835	0	0	\N	1.6522708202368834	[±45_2/∓45_4]s	3	example	2026-12-21 03:25:53.103126+00	example	2	0.2.0	classical	hard	1.6422120441076364	\N	1	\N	\N
11	d22c079a68f3dcee8fc0	85a3137832fb98894a83	600	200	3	100	0	0	0	\N	SSSS	f	f	4	1	0	\N		spt	max-strain	1.5	0.0001	\N	100000000	0 45 90	feasible	SPT alone proves nothing	24	0.010678473000098165	1	[±45_2/∓45_4]s	45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45	3.048	\N	0	-1	0	-1	0.01388888888889	0	0.009150984143440297	0.009150984143440297	f	f	1.6522708202368834	1.6522708202368834	3.9088309627034383	buckling	3	1	45	shear	165.22708202368835	0	0	\N	1.6522708202368834	[±45_2/∓45_4]s	3	example	2026-12-21 03:25:53.103126+00	example	2	0.2.0	classical	hard	1.6422154876261126	\N	1	\N	\N
\.


--
-- Data for Name: services; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.services (id, name, role, campaign_pk, solver_version, message, expires) FROM stdin;
\.


--
-- Name: batches_pk_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.batches_pk_seq', 10, true);


--
-- Name: campaigns_pk_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.campaigns_pk_seq', 4, true);


--
-- Name: results_pk_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.results_pk_seq', 11, true);


--
-- Name: alembic_version alembic_version_pkc; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);


--
-- Name: batches pk_batches; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batches
    ADD CONSTRAINT pk_batches PRIMARY KEY (pk);


--
-- Name: campaigns pk_campaigns; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.campaigns
    ADD CONSTRAINT pk_campaigns PRIMARY KEY (pk);


--
-- Name: entries pk_entries; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.entries
    ADD CONSTRAINT pk_entries PRIMARY KEY (campaign_pk, "position");


--
-- Name: installation pk_installation; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.installation
    ADD CONSTRAINT pk_installation PRIMARY KEY (id);


--
-- Name: materials pk_materials; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.materials
    ADD CONSTRAINT pk_materials PRIMARY KEY (id);


--
-- Name: results pk_results; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.results
    ADD CONSTRAINT pk_results PRIMARY KEY (pk);


--
-- Name: services pk_services; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.services
    ADD CONSTRAINT pk_services PRIMARY KEY (id);


--
-- Name: campaigns uq_campaigns_name; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.campaigns
    ADD CONSTRAINT uq_campaigns_name UNIQUE (name);


--
-- Name: ix_batches_campaign_pk; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_batches_campaign_pk ON public.batches USING btree (campaign_pk, state, start);


--
-- Name: ix_entries_label; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_entries_label ON public.entries USING spgist (label) WHERE (label IS NOT NULL);


--
-- Name: ix_entries_result_pk; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX ix_entries_result_pk ON public.entries USING btree (result_pk, campaign_pk, naming);


--
-- Name: ix_results_a_mm; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_results_a_mm ON public.results USING btree (a_mm, b_mm, plies);


--
-- Name: ix_results_angles; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_results_angles ON public.results USING btree (angles, pk);


--
-- Name: ix_results_errors; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_results_errors ON public.results USING btree (pk) WHERE (status = 'error'::text);


--
-- Name: ix_results_filters; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_results_filters ON public.results USING btree (pk) INCLUDE (b_mm, aspect_ratio, nx, ny, nxy, thickness_mm, mass_kg, edges, method, theory, status, governed_by);


--
-- Name: ix_results_id; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX ix_results_id ON public.results USING btree (id);


--
-- Name: ix_results_load_factor; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_results_load_factor ON public.results USING btree (load_factor) INCLUDE (pk, a_mm, b_mm, aspect_ratio, load_ratio, plies);


--
-- Name: ix_results_load_ratio; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_results_load_ratio ON public.results USING btree (load_ratio, plies, aspect_ratio);


--
-- Name: ix_results_plies; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX ix_results_plies ON public.results USING btree (plies, pk);


--
-- Name: batches fk_batches_campaign_pk; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batches
    ADD CONSTRAINT fk_batches_campaign_pk FOREIGN KEY (campaign_pk) REFERENCES public.campaigns(pk);


--
-- PostgreSQL database dump complete
--


