#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank replay on other programs' logs: small ones in each layout, and real ones.
# shellcheck source=selftests/cli/replay_lib.sh
. "$(dirname "$0")/replay_lib.sh"

# Two cores: threads busy 25% and 20% of the time make 40%, and 50% and 80% make 90%.
CORE_0='ramp(60, 0.5, 0.4)'
CORE_4='ramp(80, 1, 0.9)'

interval()
{
	tabs <<-'END'
	Core CPU Avg_MHz Busy% Bzy_MHz CoreTmp PkgTmp PkgWatt
	- - 1200 37.50 3200 80 85 20.00
	0 0 800 25.00 2000 60 85 20.00
	0 2 100 20.00 1000
	4 1 300 50.00 3000 80
	4 3 3600 80.00 4000
	END
}

stamped()
{
	interval | sed "1s/^/Time_Of_Day_Seconds\t/; 2,\$s/^/$1\t/"
}

both_cores()
{
	aged "$1" "$3 * $CORE_0"
	aged "$2" "$3 * $CORE_4"
}

test_turbostat_without_times()
{
	(interval; interval) > log
	replayed log
	both_cores 'core 0' 'core 4' 10
	noted "usual 5 s"
	replayed log --interval 1
	both_cores 'core 0' 'core 4' 2
	sed '1!{/Core/d}' log | tr '\t' ';' | tr . , > sheet
	replayed sheet
	both_cores 'core 0' 'core 4' 10
}

test_turbostat_with_times_and_a_gap()
{
	for time in 100 102 104 106 990 992; do stamped 1700000$time.25; done > log
	replayed log
	both_cores 'core 0' 'core 4' 12
	equal "$(got .gap_s)" 882
	stamped 1700000000.0 >> log
	refused 1 "earlier than the one before" replay log
}

test_turbostat_behind_a_clock()
{
	for time in 'Jan 31 23:59:58' 'Feb 01 00:00:00'; do interval | sed "s/^/$time /"; done > log
	sed -i '1s/Core/\x1b[01;31m&\x1b[m/' log
	replayed log
	both_cores 'core 0' 'core 4' 4
	stamped 1700000000.0 > log
	replayed log
	both_cores 'core 0' 'core 4' 5
}

test_turbostat_around_a_command()
{
	(echo '$ turbostat --show Busy%,CoreTmp make'; echo '1+0 records in'; echo '7.5 sec'; interval
	 echo '2.5 sec'; interval) > before
	(interval; echo '7.5 sec'; interval; echo '2.5 sec') > after
	for file in before after; do
		replayed $file
		both_cores 'core 0' 'core 4' 10
		equal "$(got .interval_s)" 2.5
	done
}

test_turbostats_banner_gives_the_top_frequency()
{
	(printf '%s\n' 'cpu0: MSR_TURBO_RATIO_LIMIT: 0x2d32' \
		'45 * 100.0 = 4500.0 MHz max turbo 2 active cores' \
		'50 * 100.0 = 5000.0 MHz max turbo 1 active cores' \
		'cpu0: MSR_SECONDARY_TURBO_RATIO_LIMIT: 0x1e' \
		'30 * 100.0 = 3000.0 MHz max turbo 1 active cores'
	 interval; echo '8 4 10 1.00 1000 50' | tabs) > log
	lifebank replay --json log > out.json
	equal "$(got '[.cores[].qual_freq_mhz] | join(" ")')" "5000 5000 3000"
}

test_turbostat_of_2013()
{
	cat > log <<-'END'
	pk cor CPU    %c0  GHz  TSC CTMP PTMP
	            37.50 3.20 3.00   80   85
	 0   0   0  25.00 2.00 3.00   60   65
	 0   0   2  20.00 1.00 3.00
	 1   0   1  50.00 3.00 3.00   80   85
	 1   0   3  80.00 4.00 3.00
	END
	replayed log
	both_cores 'package 0 core 0' 'package 1 core 0' 5
}

test_turbostat_with_columns_hidden()
{
	(interval; interval) > log
	cut -f3- log > no_places
	replayed no_places
	both_cores 'core 0' 'core 1' 10

	cut -f1-5,7 log > package_only
	replayed package_only
	aged 'core 0' '10 * ramp(85, 0.5, 0.4)'
	aged 'core 4' '10 * ramp(85, 1, 0.9)'

	printf '%s\n' 'Busy% Bzy_MHz PkgTmp' '40.00 2000 60' '90.00 4000 80' | tabs > summaries
	replayed summaries
	aged cpu "5 * ($CORE_0 + $CORE_4)"

	printf '%s\n' PkgTmp 70 70 50 PkgTmp 80 80 60 | tabs > packages
	replayed packages
	aged 'package 1' '5 * (ramp(50, 1, 1) + ramp(60, 1, 1))'

	# Only its stamp shows that the first row sums up the others.
	printf '%s\n' 'Time_Of_Day_Seconds CoreTmp' '1700000000.2 80' '1700000000.1 60' \
		'1700000000.2 80' | tabs > stamps
	replayed stamps
	aged 'core 0' '5 * ramp(60, 1, 1)'
}

test_turbostat_cut_or_damaged()
{
	(interval; interval | head -5) | head -c -2 > log
	replayed log
	aged 'core 0' "10 * $CORE_0"
	aged 'core 4' "5 * $CORE_4"
	noted 'line 11 is cut short'
	interval | sed '3s/60/6O/' > log
	refused 1 "log:3: '6O' in column 'CoreTmp'" replay log
}

test_turbostat_without_temperature()
{
	interval | cut -f1-5 > log
	refused 1 "no temperature" replay log
	refused 1 "record Tctl" replay log
}

# hwinfo NAME=VALUE...: three rows 5 s apart, and the two lines that close a log.
hwinfo()
{
	local header row

	header=Date,Time,$(printf '"%s",' "${@%=*}")
	row=$(printf '%s,' "${@##*=}")
	printf '%s\r\n' "$header" "31.1.2025,23:59:55.5,$row" "1.2.2025,0:0:0.5,$row" \
		"1.2.2025,0:0:5.5,$row" "$header" ",,$(printf 'CPU [#0]: Chip%.0s,' "$@")"
}

# intel CORE CLOCK EFFECTIVE USAGE DISTANCE CELSIUS: in one language, with # for the core.
intel()
{
	hwinfo 'RAM [%]=3' "${1/\#/0} VID [V]=0.9" "${1/\#/1} VID [V]=1.2" 'SA VID [V]=0.8' \
		"${2/\#/0} [MHz]=2000" "${2/\#/1} [MHz]=4000" 'Bus [MHz]=100' \
		"${3/\#/0 T0} [MHz]=800" "${3/\#/1 T0} [MHz]=3600" \
		"${4/\#/0 T0} [%]=25" "${4/\#/0 T1} [%]=20" "${4/\#/1 T0} [%]=50" "${4/\#/1 T1} [%]=80" \
		"${1/\#/0} [$6]=60" "${1/\#/1} [$6]=80" "${5/\#/0} [$6]=40" "${5/\#/1} [$6]=20" \
		"CPU Package [$6]=85" "Temp2 [$6]=30" "Temp3 [$6]=30" "GPU Core [$6]=99"
}

test_hwinfo_in_any_language()
{
	intel 'Core #' 'Core # Clock' 'Core # Effective Clock' 'Core # Usage' \
		'Core # Distance to TjMAX' °C > english
	intel 'Kern #' 'Kern # Takt' 'Kern # Effektiver Takt' 'Kern # Auslastung' \
		'Kern # Abstand zu TjMAX' °C | sed 's/,/;/g; s/\([0-9]\)\.\([0-9];\)/\1,\2/g' |
		iconv -f UTF-8 -t CP1252 > german
	intel 'Núcleo #' 'Reloj del núcleo #' 'Reloj efectivo del núcleo #' 'Uso del núcleo #' \
		'Distancia del núcleo # a TjMAX' °C > spanish
	intel '核心 #' '核心 # 频率' '核心 # 有效频率' '核心 # 使用率' '核心 # 距离' ℃ |
		iconv -f UTF-8 -t GBK > chinese
	intel 'Ядро #' 'Частота ядра #' 'Эфф. частота ядра #' 'Загрузка ядра #' 'Запас ядра #' °C |
		sed 's/\[MHz/[МГц/g' | iconv -f UTF-8 -t CP1251 > russian
	for file in english german spanish chinese russian; do
		replayed $file
		named 'core 0,core 1'
		both_cores 'core 0' 'core 1' 10
	done
	replayed english --qual-voltage 1.2
	aged 'core 0' '10 * ramp(60, 0.5, 0.4, 0.75)'
}

amd()
{
	hwinfo 'Core 0 Clock (perf #2/3) [MHz]=2000' 'Core 1 Clock (perf #1/1) [MHz]=4000' \
		'Core 0 T0 Usage [%]=40' 'Core 1 T0 Usage [%]=90' 'CPU (Tctl/Tdie) [°C]=88' "$@" \
		'L3 Cache (CCD1) [°C]=30' 'CPU [°C]=45' 'VCORE 1 [°C]=33' 'Drive Temperature 2 [°C]=35'
}

test_hwinfo_on_amd()
{
	local dies=('CPU CCD1 (Tdie) [°C]=60' 'CPU CCD2 (Tdie) [°C]=80')

	amd "${dies[@]/=*/=70}" 'Core0 (CCD1) [°C]=60' 'Core8 (CCD2) [°C]=80' > cores
	amd "${dies[@]}" > dies
	for file in cores dies; do
		replayed $file
		named 'core 0,core 1'
		both_cores 'core 0' 'core 1' 10
	done
	amd > package
	replayed package
	aged 'core 0' '10 * ramp(88, 0.5, 0.4)'
}

test_hwinfo_with_two_packages_or_two_kinds()
{
	hwinfo 'Core #0 [°C]=60' 'Core #1 [°C]=61' 'Core #0 [°C]=80' 'Core #1 [°C]=81' > log
	replayed log
	aged 'package 1 core 0' '10 * ramp(80, 1, 1)'
	hwinfo 'P-core 0 [°F]=140' 'E-core 0 [°F]=176' > log
	replayed log
	aged 'P-core 0' '10 * ramp(60, 1, 1)'
	aged 'E-core 0' '10 * ramp(80, 1, 1)'
}

test_hwinfo_that_spells_out_threads()
{
	hwinfo 'Core #0 Thread #0 Usage [%]=25' 'Core #0 Thread #1 Usage [%]=20' \
		'Core #1 Thread #0 Usage [%]=50' 'Core #1 Thread #1 Usage [%]=80' \
		'Core #0 [°C]=60' 'Core #1 [°C]=80' > log
	replayed log
	aged 'core 0' '10 * ramp(60, 1, 0.4)'
	aged 'core 1' '10 * ramp(80, 1, 0.9)'
}

test_hwinfo_that_gains_columns()
{
	amd | sed '4s/\r/7,\r/; 5s/\r/"New [W]",\r/' > log
	replayed log
	aged 'core 0' '10 * ramp(88, 0.5, 0.4)'
	noted 'rows gain columns at line 4'
	amd | sed '5s/Time,/Time,"New [W]",/' > log
	refused 1 "log:5: a header unlike that on line 1" replay log
}

# stui TEMPERATURE-COLUMNS VALUES
stui()
{
	echo "Time,$(printf 'Frequency:%s,' Avg 'Core '{0..3})$1,$(printf 'Util:%s,' Avg 'Core '{0..3})Fan:x"
	printf "2025-01-31_10:00:%s,3000.0,2000.0,4000.0,2000.0,4000.0,$2,50.0,25.0,50.0,20.0,80.0,7\n" 00 10
}

test_stui()
{
	stui '"Temp:Acpitz,0","Temp:PackageId0,0","Temp:Core0,0","Temp:Core4,0"' 99,85,60,80 > log
	replayed log
	named 'core 0,core 4'
	both_cores 'core 0' 'core 4' 10
	stui '"Temp:Edge,0","Temp:Tctl,0","Temp:Composite,0"' 99,70,30 > log
	replayed log
	named 'package 0'
	aged 'package 0' '10 * ramp(70, 0.75, 0.5)'
	stui '"Temp:Tctl,0","Temp:Tccd1,0","Temp:Tccd2,0"' 90,60,80 > log
	replayed log
	named 'die 1,die 2'
	stui '"Temp:Cpu_Thermal,0"' 55 > log
	replayed log
	aged cpu '10 * ramp(55, 0.75, 0.5)'
}

test_hotspot()
{
	printf '%s\n' 'ALU core_1' '60.00 80.00' '60.00 80.00' | tabs > celsius
	printf '%s\n' 'ALU core_1' '333.15 353.15' '333.15 353.15' | tabs > kelvin
	for file in celsius kelvin; do
		replayed $file --interval 2
		aged ALU '4 * ramp(60, 1, 1)'
		aged core_1 '4 * ramp(80, 1, 1)'
	done
	printf '%s\n' 'Icache Dcache' '8.27 14.30' | tabs > power
	refused 1 "looks like power" replay power
}

# matches_awk LOG PROGRAM [OPTION...]: PROGRAM prints each core's age, in order.
matches_awk()
{
	replayed "$SHARED/data/logs/$1" "${@:3}"
	awk "$RAMP $2" "$SHARED/data/logs/$1" > want
	equal "$(got '.cores | length')" "$(wc -l < want)"
	got '.cores[].age_s' | paste - want | awk '
		{ error = $1 > $2 ? $1 / $2 - 1 : 1 - $1 / $2; if (error > worst) worst = error }
		END { print "worst error", worst; exit !(NR && worst < 0.001) }'
}

# shellcheck disable=SC2016 # awk's own fields
test_real_turbostat_logs()
{
	need_shared
	for log in i7-1260P_hybrid.txt xeon_e3-1285Lv4.txt sandybridge_2s_one_interval.tsv; do
		matches_awk turbostat_intel_$log '
		BEGIN { FS = "\t" }
		/Bzy_MHz/ { for (i = 1; i <= NF; i++) at[$i] = i; frames++; next }
		!frames { next }
		$at["Core"] == "-" { stamp[frames] = "Time_Of_Day_Seconds" in at ? $1 : 5 * frames; next }
		NF >= at["CoreTmp"] { core = ++cores[frames]; temp[frames, core] = $at["CoreTmp"] }
		{ busy[frames, core] += $at["Busy%"] * (1 - busy[frames, core] / 100) }
		$at["Busy%"] + 0 >= most[frames, core] + 0 {
			most[frames, core] = $at["Busy%"]; mhz[frames, core] = $at["Bzy_MHz"]
		}
		END {
			stamp[0] = stamp[1] - (frames > 1 ? (stamp[frames] - stamp[1]) / (frames - 1) : 5)
			for (c = 1; c <= cores[1]; c++) {
				age = 0
				for (k = 1; k <= frames; k++) {
					rate = ramp(temp[k, c], mhz[k, c] / 4000, busy[k, c] / 100)
					age += (stamp[k] - stamp[k - 1]) * rate
				}
				print age
			}
		}'
	done
	refused 1 "no temperature" replay "$SHARED"/data/logs/turbostat_amd_*
}

# shellcheck disable=SC2016
test_real_hwinfo_log()
{
	need_shared
	matches_awk hwinfo_i9-12900H.csv '
	BEGIN { FS = "," }
	NR == 1 { for (i = 1; i <= NF; i++) { gsub(/"| \[.*/, "", $i); at[$i] = i }; next }
	{
		split($2, clock, ":")
		now = 3600 * clock[1] + 60 * clock[2] + clock[3]
		for (c = 0; c < 14; c++) {
			age[c] += rate[c] * (now - last)
			name = (c < 6 ? "P" : "E") "-core " c
			busy = $at[name " T0 Usage"]
			if (c < 6) busy += $at[name " T1 Usage"] * (1 - busy / 100)
			rate[c] = ramp($at[name], $at[name " Clock"] / 4000, busy / 100,
				       $at[name " VID"] / 1.4)
		}
		last = now
	}
	END { for (c = 0; c < 14; c++) print age[c] }' --qual-voltage 1.4
}

# shellcheck disable=SC2016
test_real_hotspot_traces()
{
	need_shared
	for unit in celsius kelvin; do
		matches_awk hotspot_gcc_$unit.ttrace '
		NR > 1 {
			for (i = 1; i <= NF; i++)
				age[i] += 3.333e-6 * ramp($i - (FILENAME ~ /kelvin/) * 273.15, 1, 1)
		}
		END { for (i = 1; i in age; i++) print age[i] }' --interval 3.333e-6
	done
}

run_tests "$@"
