PRAGMA journal_mode = WAL;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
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
	finished_at DATETIME, judged BIGINT, not_holding BIGINT, failing_refined_only BIGINT, key_offset BIGINT, 
	CONSTRAINT uq_campaigns_name UNIQUE (name)
);
INSERT INTO "campaigns" VALUES(1,'skin','example','6aae714b2dec48b197f294c649fb1325','7c8aea4e9b305197b7e1','{"axes":[{"key":"material","values":["T300/5208"]},{"key":"method","values":["certified"]},{"key":"criterion","values":["tsai-wu"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"keys":["label","a","b","cases"],"rows":[["root","5E+2","2E+2",[["up-gust","4E+2","4E+1",null,"6E+1"],["landing","1.5E+2","1.2E+2",null,"0"]]],["mid \u00b1","5E+2","1.8E+2",[["up-gust","3E+2","3E+1",null,"0"]]],["tip","4E+2","1.5E+2",[["up-gust","1.2E+2","0",null,"2E+1"]]]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[24]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15]],"materials":{"T300/5208":{"E1":"1.81E+5","E2":"1.03E+4","G12":"7.17E+3","S":"68","Xc":"1.5E+3","Xt":"1.5E+3","Yc":"246","Yt":"4E+1","density":"1.6E+3","nu12":"0.28","ply_thickness":"0.125","source":"Tsai and Hahn 1980, second-hand"}},"name":"skin","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}',2,'done',NULL,3,3,3,0,4.48680179979419335722e-02,'2026-12-20 09:58:06.185419','2026-12-20 09:58:09.001785',3,2,0,1);
INSERT INTO "campaigns" VALUES(2,'grid@1','example','59e66b6f71da4ccaa91a67d8f79a8df7','1218753d3abc6ec68736','{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["1","2"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"grid","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}',2,'replaced',NULL,4,2,2,0,2.28578699898207560181e-03,'2026-12-20 09:58:09.113145','2026-12-20 09:58:11.461567',2,1,0,4);
INSERT INTO "campaigns" VALUES(3,'grid','example','59e66b6f71da4ccaa91a67d8f79a8df7','4bf41eb3952f8ceda58a','{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["2","3","4"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"grid","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}',2,'done',NULL,6,6,6,2,7.81331000325735658407e-04,'2026-12-20 09:58:11.589762','2026-12-20 09:58:14.181982',6,3,0,7);
INSERT INTO "campaigns" VALUES(4,'queued','example','b5a99ae541354b609fd75f2fbebda2e7','3fabef64cad89d1cc247','{"axes":[{"key":"material","values":["graphite-epoxy"]},{"key":"method","values":["spt"]},{"key":"criterion","values":["max-strain"]},{"key":"safety_factor","values":["1.5"]},{"key":"tolerance","values":["0.0001"]},{"key":"mode","values":[null]},{"key":"effort","values":[100000000]},{"key":"angles","values":[[0.0,45.0,90.0]]},{"key":"max_contiguous","values":[4]},{"key":"ply_group","values":[1]},{"key":"min_fraction","values":["0"]},{"key":"max_angle_step","values":[null]},{"key":"outer","values":[[]]},{"key":"edges","values":["SSSS"]},{"key":"plies","values":[16,24]},{"key":"b","values":["2E+2"]},{"key":"aspect_ratio","values":["5"]},{"key":"Nx","values":["1E+2"]},{"key":"load_ratio","values":["0"]}],"format":1,"grids":[[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18]],"materials":{"graphite-epoxy":{"E1":"127553.009924","E2":"13031.0912841","G12":"6412.12428265","nu12":"0.3","ply_thickness":"0.127","source":"Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016","strain_limits":["0.008","0.029","0.015"]}},"name":"queued","units":{"length":["mm",1.0],"line_load":["N/mm",1.0]},"warnings":[]}',2,'running',NULL,2,2,0,0,NULL,'2026-12-20 09:58:14.334192',NULL,NULL,NULL,NULL,NULL);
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
INSERT INTO "installation" VALUES('96ffa8599a3244beadff30d7aa1e121d');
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
	density_kg_m3 DOUBLE, g13_mpa DOUBLE, g23_mpa DOUBLE, compression_strain_limit_fibre DOUBLE, compression_strain_limit_transverse DOUBLE, tsai_wu_interaction DOUBLE, puck_inclination_tension DOUBLE, puck_inclination_compression DOUBLE, woven BOOLEAN, 
	CONSTRAINT pk_materials PRIMARY KEY (id)
);
INSERT INTO "materials" VALUES('66cec67189e6ed3241b0','T300/5208','Tsai and Hahn 1980, second-hand',181000.0,10300.0,7170.0,0.28,0.125,NULL,NULL,NULL,1500.0,1500.0,40.0,246.0,68.0,1600.0,NULL,NULL,NULL,NULL,-0.5,0.35,0.3,0);
INSERT INTO "materials" VALUES('85a3137832fb98894a83','graphite-epoxy','Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016',127553.009924,13031.0912841,6412.12428265,0.3,0.127,0.008,0.029,0.015,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,-0.5,0.35,0.3,0);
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
	max_contiguous INTEGER         , 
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
	package_version TEXT NOT NULL, theory TEXT DEFAULT 'classical' NOT NULL, simple_support TEXT DEFAULT 'hard' NOT NULL, refined_buckling_factor DOUBLE, reversed_shear_factor DOUBLE, buckling_safety_factor DOUBLE DEFAULT 1 NOT NULL, given_layup TEXT, broken_rules TEXT, 
	CONSTRAINT pk_results PRIMARY KEY (pk)
);
INSERT INTO "results" VALUES(1,'c98483b69701cbe9c418','66cec67189e6ed3241b0',500.0,200.0,2.5,400.0,40.0,60.0,0.1,'400 40 60; 150 120 0','SSSS',0,0,4,1,0.0,NULL,'','certified','tsai-wu',1.5,0.0001,NULL,100000000,'0 45 90','optimal',NULL,24,8.03802010013896506279e-02,1,'[±45/∓45/90_2/-45_2/45/90_2/45]s','45 -45 -45 45 90 90 -45 -45 45 90 90 45 45 90 90 45 -45 -45 90 90 45 -45 -45 45',3.0,4.80000000000000037747e-01,-0.33333333333333,-0.33333333333333,-0.18634259259259,-0.62731481481481,-0.05902777777778,0.0,-4.63774685368448166822e-02,-3.59389684777129750359e-02,0,0,4.52991879426239807404e-01,4.52991879426239807404e-01,1.61466947156222628834e+00,'buckling',3,1,-45.0,'shear',1.81196751770495922077e+02,1.81196751770495936284e+01,2.71795127655743868895e+01,4.53009991396035094357e-01,3.91191290980728856307e-01,'[±45_2/∓45_4]s',3,'example','2026-12-20 09:58:08.771307','example',2,'0.2.0','classical','hard',4.50936822123782776738e-01,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(2,'d9f8a6d3d2e9905c334b','66cec67189e6ed3241b0',500.0,180.0,2.777777778,300.0,30.0,0.0,0.1,NULL,'SSSS',0,0,4,1,0.0,NULL,'','certified','tsai-wu',1.5,0.0001,NULL,100000000,'0 45 90','optimal',NULL,24,6.33990099959191866219e-03,1,'[±45_2/∓45_4]s','45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45',3.0,4.32000000000000050626e-01,0.0,-1.0,0.0,-1.0,0.01388888888889,0.0,0.010508079292344,0.010508079292344,0,0,7.84583732692978319533e-01,7.84583732692978319533e-01,1.12417864064280492719e+00,'buckling',2,1,45.0,'shear',2.35375119807893497638e+02,2.3537511980789350475e+01,0.0,0.784614802208793,7.84583732692978319533e-01,'[±45_2/∓45_4]s',3,'example','2026-12-20 09:58:08.771307','example',2,'0.2.0','classical','hard',7.78791806315497492363e-01,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(3,'2d64ccc0c6e1dede70c6','66cec67189e6ed3241b0',400.0,150.0,2.666666667,120.0,0.0,20.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','certified','tsai-wu',1.5,0.0001,NULL,100000000,'0 45 90','optimal',NULL,24,4.25093419980839826166e-02,1,'[∓45_4/±45/0_2]s','-45 45 -45 45 -45 45 -45 45 45 -45 0 0 0 0 -45 45 45 -45 45 -45 45 -45 45 -45',3.0,2.8800000000000003375e-01,0.16666666666667,-0.66666666666667,0.00462962962963,-0.99074074074074,-0.10069444444444,0.0,-7.56761292839029514611e-02,-7.62064255747175595123e-02,0,0,3.14227202497587265739e+00,3.14227202497587265739e+00,4.13613069846140568586e+00,'buckling',3,1,0.0,'fibre',3.77072642997104708235e+02,0.0,6.28454404995174513697e+01,3.14239645894806196579e+00,3.14227202497587265739e+00,'[∓45_4/±45/0_2]s',5,'example','2026-12-20 09:58:08.835325','example',2,'0.2.0','classical','hard',3.11971072885918232486e+00,3.03461576093898877104e+00,1.0,NULL,NULL);
INSERT INTO "results" VALUES(4,'8f5efd24546334f1fcc2','85a3137832fb98894a83',200.0,200.0,1.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,3.70841000403743237257e-04,1,'[±45/∓45_3]s','45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,-0.0234375,0.0,-1.54422857420542670309e-02,-1.54422857420542670309e-02,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',1,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/∓45_3]s',3,'example','2026-12-20 09:58:11.416695','example',2,'0.2.0','classical','hard',4.881682329772725204e-01,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(5,'6657d83e882f52992837','85a3137832fb98894a83',400.0,200.0,2.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,1.27780000184429809451e-04,1,'[±45/∓45_3]s','45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,-0.0234375,0.0,-1.54422857420542670309e-02,-1.54422857420542670309e-02,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',2,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/∓45_3]s',3,'example','2026-12-20 09:58:11.416695','example',2,'0.2.0','classical','hard',4.88150855901384794766e-01,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(6,'5b8cfed1c30f596fe30d','85a3137832fb98894a83',200.0,200.0,1.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,2.3031919990899041295e-03,1,'[±45_2/∓45_4]s','45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.01388888888889,0.0,9.15098414344029699452e-03,9.15098414344029699452e-03,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',1,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/∓45_4]s',3,'example','2026-12-20 09:58:11.429822','example',2,'0.2.0','classical','hard',1.64224245673056845618e+00,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(7,'0f1b159de3775164415a','85a3137832fb98894a83',400.0,200.0,2.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,1.81949999387143179774e-04,1,'[±45_2/∓45_4]s','45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.01388888888889,0.0,9.15098414344029699452e-03,9.15098414344029699452e-03,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',2,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/∓45_4]s',3,'example','2026-12-20 09:58:11.429822','example',2,'0.2.0','classical','hard',1.64222210070962537642e+00,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(8,'dc4ecb4de455465c0b8e','85a3137832fb98894a83',600.0,200.0,3.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,6.43587001832202076911e-04,1,'[±45/∓45_3]s','45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,-0.0234375,0.0,-1.54422857420542670309e-02,-1.54422857420542670309e-02,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',3,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/∓45_3]s',3,'example','2026-12-20 09:58:14.011097','example',2,'0.2.0','classical','hard',4.88145215316138414429e-01,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(9,'b88820d9e5cbcc4a4d20','85a3137832fb98894a83',800.0,200.0,4.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',16,2.17903998418478295207e-04,1,'[±45/∓45_3]s','45 -45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 -45 45',2.032,NULL,0.0,-1.0,0.0,-1.0,-0.0234375,0.0,-1.54422857420542670309e-02,-1.54422857420542670309e-02,0,0,4.89561724514632035099e-01,4.89561724514632035099e-01,2.60588730846895888504e+00,'buckling',4,1,45.0,'shear',48.9561724514632,0.0,0.0,NULL,4.89561724514632035099e-01,'[±45/∓45_3]s',3,'example','2026-12-20 09:58:14.011097','example',2,'0.2.0','classical','hard',4.88142279117020128076e-01,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(10,'d22c079a68f3dcee8fc0','85a3137832fb98894a83',600.0,200.0,3.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,9.3416899835574440658e-04,1,'[±45_2/∓45_4]s','45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.01388888888889,0.0,9.15098414344029699452e-03,9.15098414344029699452e-03,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',3,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/∓45_4]s',3,'example','2026-12-20 09:58:14.020056','example',2,'0.2.0','classical','hard',1.64221548762611257998e+00,NULL,1.0,NULL,NULL);
INSERT INTO "results" VALUES(11,'3fc39b05ebfc97c1ac2d','85a3137832fb98894a83',800.0,200.0,4.0,100.0,0.0,0.0,0.0,NULL,'SSSS',0,0,4,1,0.0,NULL,'','spt','max-strain',1.5,0.0001,NULL,100000000,'0 45 90','feasible','SPT alone proves nothing',24,1.09713000711053609848e-04,1,'[±45_2/∓45_4]s','45 -45 45 -45 -45 45 -45 45 -45 45 -45 45 45 -45 45 -45 45 -45 45 -45 -45 45 -45 45',3.048,NULL,0.0,-1.0,0.0,-1.0,0.01388888888889,0.0,9.15098414344029699452e-03,9.15098414344029699452e-03,0,0,1.6522708202368834307e+00,1.6522708202368834307e+00,3.90883096270343832756e+00,'buckling',4,1,45.0,'shear',1.6522708202368835373e+02,0.0,0.0,NULL,1.6522708202368834307e+00,'[±45_2/∓45_4]s',3,'example','2026-12-20 09:58:14.020056','example',2,'0.2.0','classical','hard',1.64221204410763643721e+00,NULL,1.0,NULL,NULL);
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
CREATE INDEX ix_results_angles ON results (angles, pk);
CREATE INDEX ix_results_plies ON results (plies, pk);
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
    r.solved_by, r.solved_at, r.host, r.solver_version, r.package_version, r.solve_seconds,
    (r.layup IS NOT NULL AND COALESCE(r.load_factor, 1) >= 1
        AND COALESCE(r.refined_buckling_factor, 1) >= 1) AS holds,
    r.theory, r.simple_support, r.refined_buckling_factor, r.reversed_shear_factor,
    r.buckling_safety_factor, r.given_layup, r.broken_rules
FROM entries AS e
JOIN results AS r ON r.pk = e.result_pk
JOIN campaigns AS c ON c.pk = e.campaign_pk;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('campaigns',4);
INSERT INTO "sqlite_sequence" VALUES('batches',10);
COMMIT;
