# A small, made-up example of each format: venuemix describe data/formats.yaml
# The seven from ndssl to checkins hold the same six households.
results: results/formats

datasets:
  - name: table
    records: data/tiny/activities.csv
  - name: ndssl
    records: data/formats/ndssl/activities.dat
    persons: data/formats/ndssl/demographics-person.dat
    households: data/formats/ndssl/demographics-household.dat
    locations: data/formats/ndssl/locations.dat
  - name: uva
    records: data/formats/uva/visits.csv
    persons: data/formats/uva/people.csv
  - name: matsim
    records: data/formats/matsim/plans.xml
    households: data/formats/matsim/households.xml
  - name: matsim_events
    records: data/formats/matsim_events/output_events.xml
    households: data/formats/matsim_events/households.xml
  - name: activitysim
    records: data/formats/activitysim/final_trips.csv
    persons: data/formats/activitysim/final_persons.csv
  - name: trips
    records: data/formats/trips/trip.tsv
    households: data/formats/trips/household.tsv
  - name: checkins
    records: data/formats/checkins/checkins.txt
    persons: data/formats/checkins/persons.csv
    stay_minutes: 60
  - name: diary
    records: data/formats/diary/contact_common.csv
    persons: data/formats/diary/participant_common.csv
    exclude: {cnt_home: 1}
  - name: proximity
    records: data/formats/proximity/tij.dat
    persons: data/formats/proximity/metadata.txt
  - name: degrees
    records: data/formats/degrees/household_degrees.csv
    point_sizes: data/formats/degrees/point_sizes.csv
  - name: power_law
    distribution: {family: power_law, exponent: 1.615, cutoff: 20, size: 10000}
