PRAGMA journal_mode = WAL;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE batches (
	pk INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	campaign_pk INTEGER NOT NULL, 
	start BIGINT NOT NULL, 
	stop BIGINT NOT NULL, 
	state TEXT NOT NULL, 
	losses INTEGER NOT NULL, 
	holder TEXT, 
	message TEXT, 
	started DOUBLE, 
	expires DOUBLE, 
	finished DOUBLE, 
	CONSTRAINT fk_batches_campaign_pk FOREIGN KEY(campaign_pk) REFERENCES campaigns (pk)
);
INSERT INTO "batches" VALUES(10,4,0,2,'pending',0,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE campaigns (
	pk INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	owner TEXT NOT NULL, 
	lineage TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	definition TEXT NOT NULL, 
	solver_version INTEGER NOT NULL, 
	state TEXT NOT NULL, 
	message TEXT, 
	positions BIGINT NOT NULL, 
	total BIGINT NOT NULL, 
	stored BIGINT NOT NULL, 
	reused BIGINT NOT NULL, 
	seconds_each DOUBLE, 
	submitted_at DATETIME NOT NULL, 
	finished_at DATETIME, 
	CONSTRAINT uq_campaigns_name UNIQUE (name)
);
INSERT INTO "campaigns" VALUES(1,'skin','example','6c5a7e7dc5fb47b5be4b1ab7ec69b987','7c8aea4e9b305197b7e1','{"axes":[{"key":"material","values":["T300/5208"]},{"key":"method","values":["certified"]},{"key":"criterion","values":["tsai-wu"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"keys":["label","a","b","cases"],"rows":[["root","5E+2","2E+2",[["up-gust","4E+2","4E+1",null,"6E+1"],["landing","1.5E+2","1.2E+2",null,"0"]]],["mid \u00b1","5E+2","1.8E+2",[["up-gust","3E+2","3E+1",null,"0"]]],["tip","4E+2","1.5E+2",[["up-gust","1.2E+2","0",null,"2E+1"]]]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[24]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15]],"materials":{"T300/5208":{"E1":"1.81E+5","E2":"1.03E+4","G12":"7.17E+3","S":"68","Xc":"1.5E+3","Xt":"1.5E+3","Yc":"246","Yt":"4E+1","density":"1.6E+3","nu12":"0.28","ply_thickness":"0.125","source":"Tsai and Hahn 1980, second-hand"}},"name":"skin","warnings":[]}',1,'done',NULL,3,3,3,0,6.0452349998740828596e-03,'2026-12-20 02:39:11.276286','2026-12-20 02:39:12.527018');
INSERT INTO "campaigns" VALUES(2,'grid@1','example','7e5d41d5b7ce47a2b1a5ea4475bfe0ab','1218753d3abc6ec68736','{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["1","2"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"grid","warnings":[]}',1,'replaced',NULL,4,2,2,0,1.827563499773532385e-03,'2026-12-20 02:39:12.586020','2026-12-20 02:39:14.261585');
INSERT INTO "campaigns" VALUES(3,'grid','example','7e5d41d5b7ce47a2b1a5ea4475bfe0ab','4bf41eb3952f8ceda58a','{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["2","3","4"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"grid","warnings":[]}',1,'done',NULL,6,6,6,2,1.03960233324566319983e-03,'2026-12-20 02:39:14.316698','2026-12-20 02:39:15.991699');
INSERT INTO "campaigns" VALUES(4,'queued','example','8f76153be7ea4205b95350bfa3367cbc','3fabef64cad89d1cc247','{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["5"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"queued","warnings":[]}',1,'running',NULL,2,2,0,0,NULL,'2026-12-20 02:39:16.046540',NULL);
CREATE TABLE entries (
	campaign_pk INTEGER NOT NULL, 
	position BIGINT NOT NULL, 
	result_pk BIGINT NOT NULL, 
	naming BIGINT NOT NULL, 
	label TEXT, 
	material TEXT NOT NULL, 
	governing_case TEXT, 
	CONSTRAINT pk_entries PRIMARY KEY (campaign_pk, position)
)
 WITHOUT ROWID

;
INSERT INTO "entries" VALUES(1,0,1,-3203395159163472511,'root','T300/5208','up-gust');
INSERT INTO "entries" VALUES(1,1,2,-8463263736951845116,'mid ±','T300/5208','up-gust');
INSERT INTO "entries" VALUES(1,2,3,-8097432471244473844,'tip','T300/5208','up-gust');
INSERT INTO "entries" VALUES(2,0,4,-4222361846406884745,NULL,'graphite-epoxy',NULL);
INSERT INTO "entries" VALUES(2,2,6,-4222361846406884745,NULL,'graphite-epoxy',NULL);
INSERT INTO "entries" VALUES(3,0,5,-4222361846406884745,NULL,'graphite-epoxy',NULL);
INSERT INTO "entries" VALUES(3,1,8,-4222361846406884745,NULL,'graphite-epoxy',NULL);
INSERT INTO "entries" VALUES(3,2,9,-4222361846406884745,NULL,'graphite-epoxy',NULL);
INSERT INTO "entries" VALUES(3,3,7,-4222361846406884745,NULL,'graphite-epoxy',NULL);
INSERT INTO "entries" VALUES(3,4,10,-4222361846406884745,NULL,'graphite-epoxy',NULL);
INSERT INTO "entries" VALUES(3,5,11,-4222361846406884745,NULL,'graphite-epoxy',NULL);
CREATE TABLE installation (
	id TEXT NOT NULL, 
	CONSTRAINT pk_installation PRIMARY KEY (id)
);
INSERT INTO "installation" VALUES('8793c1a7c1964674b09cfb25041a4e3b');
CREATE TABLE materials (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	source TEXT NOT NULL, 
	e1_mpa DOUBLE NOT NULL, 
	e2_mpa DOUBLE NOT NULL, 
	g12_mpa DOUBLE NOT NULL, 
	nu12 DOUBLE NOT NULL, 
	ply_thickness_mm DOUBLE, 
	strain_limit_fibre DOUBLE, 
	strain_limit_transverse DOUBLE, 
	strain_limit_shear DOUBLE, 
	xt_mpa DOUBLE, 
	xc_mpa DOUBLE, 
	yt_mpa DOUBLE, 
	yc_mpa DOUBLE, 
	s_mpa DOUBLE, 
	density_kg_m3 DOUBLE, 
	CONSTRAINT pk_materials PRIMARY KEY (id)
);
INSERT INTO "materials" VALUES('66cec67189e6ed3241b0','T300/5208','Tsai and Hahn 1980, second-hand',181000.0,10300.0,7170.0,0.28,0.125,NULL,NULL,NULL,1500.0,1500.0,40.0,246.0,68.0,1600.0);
INSERT INTO "materials" VALUES('85a3137832fb98894a83','graphite-epoxy','Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016',127553.009924,13031.0912841,6412.12428265,0.3,0.127,0.008,0.029,0.015,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE results (
	pk INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	material_id TEXT NOT NULL, 
	a_mm DOUBLE NOT NULL, 
	b_mm DOUBLE NOT NULL, 
	aspect_ratio DOUBLE NOT NULL, 
	nx DOUBLE NOT NULL, 
	ny DOUBLE NOT NULL, 
	nxy DOUBLE NOT NULL, 
	load_ratio DOUBLE, 
	load_cases TEXT, 
	edges TEXT NOT NULL, 
	sized BOOLEAN NOT NULL, 
	auto_angles BOOLEAN NOT NULL, 
	max_contiguous INTEGER NOT NULL, 
	ply_group INTEGER NOT NULL, 
	min_fraction DOUBLE NOT NULL, 
	max_angle_step DOUBLE, 
	"outer" TEXT NOT NULL, 
	method TEXT NOT NULL, 
	criterion TEXT NOT NULL, 
	safety_factor DOUBLE NOT NULL, 
	tolerance DOUBLE NOT NULL, 
	fixed_mode TEXT, 
	effort BIGINT NOT NULL, 
	angles TEXT NOT NULL, 
	status TEXT NOT NULL, 
	message TEXT, 
	plies INTEGER, 
	solve_seconds DOUBLE NOT NULL, 
	case_number INTEGER, 
	layup TEXT, 
	ply_angles TEXT, 
	thickness_mm DOUBLE, 
	mass_kg DOUBLE, 
	xi1_a DOUBLE, 
	xi2_a DOUBLE, 
	xi1_d DOUBLE, 
	xi2_d DOUBLE, 
	xi3_d DOUBLE, 
	xi4_d DOUBLE, 
	nemeth_gamma DOUBLE, 
	nemeth_delta DOUBLE, 
	anisotropic BOOLEAN, 
	thick BOOLEAN, 
	load_factor DOUBLE, 
	buckling_factor DOUBLE, 
	strength_factor DOUBLE, 
	governed_by TEXT, 
	mode_m INTEGER, 
	mode_n INTEGER, 
	failure_angle DOUBLE, 
	failure_mode TEXT, 
	critical_nx DOUBLE, 
	critical_ny DOUBLE, 
	critical_nxy DOUBLE, 
	upper_bound DOUBLE, 
	spt_load_factor DOUBLE, 
	spt_layup TEXT, 
	spt_evaluations INTEGER, 
	solved_by TEXT NOT NULL, 
	solved_at DATETIME NOT NULL, 
	host TEXT NOT NULL, 
	solver_version INTEGER NOT NULL, 
	package_version TEXT NOT NULL, 
	CONSTRAINT pk_results PRIMARY KEY (pk)
);
INSERT INTO "results" VALUES(1,'aad549abe00dad094ce1','66cec67189e6ed3241b0',500.0,200.0,2.5,400.0,40.0,60.0,0.1,'400 40 60; 150 120 0','SSSS',0,0,4,1,0.0,NULL,'','certified','tsai-wu',1.5,0.0001,NULL,100000000,'0 45 90','optimal',NULL,24,1.87695479999092640355e-02,1,'[±45_2/90/-45/90_2/-45/45_2/90]s','45 -45 45 -45 90 -45 90 90 -45 45 45 90 90 45 45 -45 90 90 -45 90 -45 45 -45 45',3.0,4.80000000000000037747e-01,-0.33333333333333,-0.33333333333333,-0.18634259259259,-0.62731481481482,-0.01041666666667,0.0,-8.18425915356319269577e-03,-6.34217090783351176291e-03,0,0,4.52991879426239918426e-01,4.52991879426239918426e-01,1.61466947156222628834e+00,'buckling',3,1,-45.0,'shear',1.81196751770495978915e+02,1.81196751770495971811e+01,2.71795127655743939953e+01,4.5299205335920195159e-01,3.91191290980728856307e-01,'[±45_2/-45_2/45_3/-45/±45]s',3,'example','2026-12-20 02:39:12.424223','example',1,'0.1.0');
INSERT INTO "results" VALUES(2,'a85cce046ad1e3c10836','66cec67189e6ed3241b0',500.0,180.0,2.777777778,300.0,30.0,0.0,0.1,NULL,'SSSS',0,0,4,1,0.0,NULL,'','certified','tsai-wu',1.5,0.0001,NULL,100000000,'0 45 90','optimal',NULL,24,3.104040006292052567e-04,1,'[±45_2/-45_2/45_3/-45/±45]s','45 -45 45 -45 -45 -45 45 45 45 -45 45 -45 -45 45 -45 45 45 45 -45 -45 -45 45 -45 45',3.0,4.32000000000000050626e-01,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,7.84583732692978319533e-01,7.84583732692978319533e-01,1.12417864064280492719e+00,'buckling',2,1,45.0,'shear',2.35375119807893497638e+02,2.3537511980789350475e+01,0.0,7.8458373346971632678e-01,7.84583732692978319533e-01,'[±45_2/-45_2/45_3/-45/±45]s',3,'example','2026-12-20 02:39:12.424223','example',1,'0.1.0');
INSERT INTO "results" VALUES(3,'7c93fcd4e9cdff450686','66cec67189e6ed3241b0',400.0,150.0,2.666666667,120.0,0.0,20.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','certified','tsai-wu',1.5,0.0001,NULL,100000000,'0 45 90','optimal',NULL,24,4.17487300001084804534e-03,1,'[±45_2/-45_2/45_3/-45/0_2]s','45 -45 45 -45 -45 -45 45 45 45 -45 0 0 0 0 -45 45 45 45 -45 -45 -45 45 -45 45',3.0,2.8800000000000003375e-01,0.16666666666667,-0.66666666666667,0.00462962962963,-0.99074074074074,-0.00347222222222,0.0,-2.60952169944337394186e-03,-2.62780777843697049833e-03,0,0,3.14227202497587176921e+00,3.14227202497587176921e+00,4.13613069846140568586e+00,'buckling',3,1,0.0,'fibre',3.77072642997104594546e+02,0.0,6.28454404995174371623e+01,3.1422720280867211251e+00,3.14227202497587176921e+00,'[±45_2/-45_2/45_3/-45/0_2]s',5,'example','2026-12-20 02:39:12.435763','example',1,'0.1.0');
INSERT INTO "results" VALUES(4,'87bf94133ce17dd6a997','85a3137832fb98894a83',200.0,200.0,1.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,3.50853999407263472676e-04,1,'[±45/-45/±45/45_2/-45]s','45 -45 -45 45 -45 45 45 -45 -45 45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',1,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/-45/±45/45_2/-45]s',3,'example','2026-12-20 02:39:14.193837','example',1,'0.1.0');
INSERT INTO "results" VALUES(5,'fc028cfb68d12bb9b68b','85a3137832fb98894a83',400.0,200.0,2.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,1.56333000632002949714e-04,1,'[±45/-45/±45/45_2/-45]s','45 -45 -45 45 -45 45 45 -45 -45 45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',2,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/-45/±45/45_2/-45]s',3,'example','2026-12-20 02:39:14.193837','example',1,'0.1.0');
INSERT INTO "results" VALUES(6,'f8de64acf9b1956c3803','85a3137832fb98894a83',200.0,200.0,1.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,1.06353800038050394505e-03,1,'[±45_2/-45_2/45_3/-45/±45]s','45 -45 45 -45 -45 -45 45 45 45 -45 45 -45 -45 45 -45 45 45 45 -45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',1,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/-45_2/45_3/-45/±45]s',3,'example','2026-12-20 02:39:14.205425','example',1,'0.1.0');
INSERT INTO "results" VALUES(7,'312014d357ba03fdecae','85a3137832fb98894a83',400.0,200.0,2.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,1.30423999507911503314e-04,1,'[±45_2/-45_2/45_3/-45/±45]s','45 -45 45 -45 -45 -45 45 45 45 -45 45 -45 -45 45 -45 45 45 45 -45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',2,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/-45_2/45_3/-45/±45]s',3,'example','2026-12-20 02:39:14.205425','example',1,'0.1.0');
INSERT INTO "results" VALUES(8,'c6e5b70ac31818c27f56','85a3137832fb98894a83',600.0,200.0,3.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,4.82900999486446380615e-04,1,'[±45/-45/±45/45_2/-45]s','45 -45 -45 45 -45 45 45 -45 -45 45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',3,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/-45/±45/45_2/-45]s',3,'example','2026-12-20 02:39:15.890665','example',1,'0.1.0');
INSERT INTO "results" VALUES(9,'7b50d3ee3f35f8af8fe2','85a3137832fb98894a83',800.0,200.0,4.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,1.02852999589231330901e-04,1,'[±45/-45/±45/45_2/-45]s','45 -45 -45 45 -45 45 45 -45 -45 45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',4,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/-45/±45/45_2/-45]s',3,'example','2026-12-20 02:39:15.890665','example',1,'0.1.0');
INSERT INTO "results" VALUES(10,'260c3c148251d8d60212','85a3137832fb98894a83',600.0,200.0,3.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,9.46492999901238363236e-04,1,'[±45_2/-45_2/45_3/-45/±45]s','45 -45 45 -45 -45 -45 45 45 45 -45 45 -45 -45 45 -45 45 45 45 -45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',3,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/-45_2/45_3/-45/±45]s',3,'example','2026-12-20 02:39:15.901283','example',1,'0.1.0');
INSERT INTO "results" VALUES(11,'9ad4159d812a3e9a7957','85a3137832fb98894a83',800.0,200.0,4.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,1.0910299988609040156e-04,1,'[±45_2/-45_2/45_3/-45/±45]s','45 -45 45 -45 -45 -45 45 45 45 -45 45 -45 -45 45 -45 45 45 45 -45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.0,0.0,0.0,0.0,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',4,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/-45_2/45_3/-45/±45]s',3,'example','2026-12-20 02:39:15.901283','example',1,'0.1.0');
CREATE TABLE services (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	campaign_pk INTEGER, 
	solver_version INTEGER NOT NULL, 
	message TEXT, 
	expires DOUBLE NOT NULL, 
	CONSTRAINT pk_services PRIMARY KEY (id)
);
CREATE INDEX ix_results_a_mm ON results (a_mm, b_mm, plies);
CREATE INDEX ix_results_errors ON results (pk) WHERE status = 'error';
CREATE UNIQUE INDEX ix_results_id ON results (id);
CREATE INDEX ix_results_load_factor ON results (load_factor);
CREATE INDEX ix_results_load_ratio ON results (load_ratio, plies, aspect_ratio);
CREATE INDEX ix_entries_label ON entries (label) WHERE label IS NOT NULL;
CREATE UNIQUE INDEX ix_entries_result_pk ON entries (result_pk, campaign_pk, naming);
CREATE INDEX ix_batches_campaign_pk ON batches (campaign_pk, state, start);
CREATE VIEW optima AS SELECT
    r.id, c.name AS campaign, e.label, e.material, r.material_id, r.a_mm, r.b_mm,
    r.aspect_ratio, r.nx, r.ny, r.nxy, r.load_ratio, r.load_cases, r.angles, r.auto_angles,
    r.edges, r.method, r.sized, r.max_contiguous, r.ply_group, r.min_fraction, r.max_angle_step,
    r."outer", r.criterion, r.safety_factor, r.tolerance, r.fixed_mode, r.effort, r.plies,
    r.layup, r.ply_angles, r.thickness_mm, r.mass_kg, r.xi1_a, r.xi2_a, r.xi1_d, r.xi2_d,
    r.xi3_d, r.xi4_d, r.load_factor, r.buckling_factor, r.strength_factor, r.governed_by,
    e.governing_case, r.mode_m, r.mode_n, r.failure_angle, r.failure_mode, r.critical_nx,
    r.critical_ny, r.critical_nxy, r.nemeth_gamma, r.nemeth_delta, r.anisotropic, r.thick,
    r.status, r.message, r.upper_bound, r.spt_load_factor, r.spt_layup, r.spt_evaluations,
    r.solved_by, r.solved_at, r.host, r.solver_version, r.package_version, r.solve_seconds
FROM entries AS e
JOIN results AS r ON r.pk = e.result_pk
JOIN campaigns AS c ON c.pk = e.campaign_pk;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('campaigns',4);
INSERT INTO "sqlite_sequence" VALUES('batches',10);
COMMIT;
