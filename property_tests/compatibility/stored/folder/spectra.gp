set encoding utf8
set terminal svg size 1100,400 noenhanced font 'sans-serif,13' background '#ffffff'
$panel1_series1 << END
0.172914233826 -0.7 1.7
1.73496416901 -0.7 1.7


END
$panel1_series2 << END
1.73496416901 0 0
1.73496416901 0 0


0.172914233826 1 0
0.172914233826 1 0


END
$panel1_series3 << END
1.73496416901 0 0
1.73496416901 0 0


0.172914233826 1 0
0.172914233826 1 0


END
$panel2_series1 << END
0.362905984418 0 0
0.362905984418 0 0


1.07269302108 0 0
1.07269302108 0 0


END
$panel2_series2 << END
0.362905984418 0 0
0.362905984418 0 0


1.07269302108 0 0
1.07269302108 0 0


END
set multiplot layout 1,2
reset
set grid lc rgb '#dddddd' lt 1
set key below center Left reverse samplen 2 height 0.7 width -1
set title 'Dichotomy spectrum'
set xlabel 'growth factor per step'
set xrange [0.15106281892825862:1.9859287820020972]
set ylabel 'bundle'
set yrange [-0.7:1.7]
set ytics ('W1' 0)
set ytics add ('W2' 1)
set offsets graph 0.02, graph 0.02, graph 0.04, graph 0.04
set autoscale noextend
plot $panel1_series1 using 1:2:3 with filledcurves fs transparent solid 0.35 noborder lc rgb '#999999' title 'gap', $panel1_series2 using 1:2 with lines lw 5 lc rgb '#0072b2' title '', $panel1_series3 using 1:2 with points pt 7 ps 0.65 lc rgb '#0072b2' title ''
reset
set grid lc rgb '#dddddd' lt 1
set key below center Left reverse samplen 2 height 0.7 width -1
set title 'Angular spectra'
set xlabel 'mean angle (rad)'
set xrange [-0.05:1.6207963267948966]
set ylabel 'dimension s'
set yrange [-0.7:0.7]
set ytics ('1' 0)
set offsets graph 0.02, graph 0.02, graph 0.04, graph 0.04
set autoscale noextend
plot $panel2_series1 using 1:2 with lines lw 5 lc rgb '#0072b2' title '', $panel2_series2 using 1:2 with points pt 7 ps 0.65 lc rgb '#0072b2' title ''
unset multiplot
