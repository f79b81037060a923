set encoding utf8
set terminal svg size 800,460 noenhanced font 'sans-serif,13' background '#ffffff'
$panel1_series1 << END
0.2 0.602328873017 0
0.2 0.660313920142 0


0.4 0.891954770744 0
0.4 0.920395913295 0


0.6 0.996550626292 0
0.6 1.00211184546 0


0.8 0.998694309646 0
0.8 1.00105294588 0


END
$panel1_series2 << END
0.2 0.602328873017 0
0.2 0.660313920142 0
0.4 0.891954770744 0
0.4 0.920395913295 0
0.6 0.996550626292 0
0.6 1.00211184546 0
0.8 0.998694309646 0
0.8 1.00105294588 0
1 1 0


END
set multiplot layout 1,1
reset
set grid lc rgb '#dddddd' lt 1
set key below center Left reverse samplen 2 height 0.7 width -1
set title 's = 1'
set xlabel 'rho'
set ylabel 'mean angle (rad)'
set offsets graph 0.02, graph 0.02, graph 0.04, graph 0.04
set autoscale noextend
plot $panel1_series1 using 1:2 with lines lw 1.6 lc rgb '#56b4e9' title 'interval', $panel1_series2 using 1:2 with points pt 7 ps 0.22 lc rgb '#0072b2' title 'point or end'
unset multiplot
