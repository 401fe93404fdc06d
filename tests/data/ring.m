function mpc = ring
%RING  A made-up network with a tap, a phase shifter, shunts and parts that are out of service.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus	type	Pd	Qd	Gs	Bs	area	Vm	Va	kV	zone	Vmax	Vmin
mpc.bus = [
	10	3	0	0	0	0	1	1	0	220	1	1.1	0.9;
	20	2	35	10	0	0	1	1	0	220	1	1.1	0.9;
	30	1	120	40	1.5	12	1	1	0	220	1	1.1	0.9;
	40	2	-15	0	0	0	1	1	0	220	1	1.1	0.9;	% embedded generation; [negative] load
	50	1	95	30	0	0	1	1	0	110	1	1.1	1.03;
	60	4	25	5	0	0	1	1	0	110	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	10	100	0	Inf	-Inf	1.04	100	1	200	20;
	20	60	0	90	-90	1.02	100	1	90	10;
	20	0	0	90	-90	1.02	100	1	60	0;
	40	70	0	90	-90	1.01	100	1	110	15;
	40	0	0	90	-90	1.01	100	0	80	10;
	50	10	4	9	-9	1	100	1	20	5;
	60	20	0	90	-90	1	100	1	50	0;
];

%	from	to	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	10	20	0.018	0.07	0.04	150	0	0	0	0	1	-360	360;
	10	30	0.035	0.12	0.05	40	0	0	0	0	1	-360	360;
	20	30	0.03	0.11	0.03	150	0	0	0	0	1	-360	360;
	20	40	0.025	0.1	0.03	150	0	0	0	-2	1	-360	360;
	30	50	0.012	0.13	0	0	0	0	0.975	0	1	-360	360;
	40	50	0.02	0.12	0	150	0	0	1.015	0	1	-360	360;
	10	40	0.02	0.08	0.02	150	0	0	0	0	0	-360	360;
	50	60	0.02	0.08	0.02	150	0	0	0	0	1	-360	360;
];

mpc.gencost = [
	2	0	0	3	0.03	18	150	0	0	0;
	2	0	0	4	1e-4	0.04	17	90	0	0;
	2	0	0	2	70	0	0	0	0	0;
	1	0	0	3	15	330	60	1140	110	2390;
	2	0	0	3	0.01	5	0	0	0	0;
	2	0	0	3	0.2	19	0	0	0	0;
	2	0	0	1	7	0	0	0	0	0;
];

mpc.genfuel = {'coal'; 'ng'; 'oil'; 'ng'; 'ng'; 'it''s 100% wood'; 'hydro'};
