/* A 16-channel panel on libmodbus: "tcp PORT" or "rtu DEVICE".
   A line "N V" on standard input sets input N. Each change of the coils prints all 16. */
#include <modbus.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CHANNELS 16

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int tcp = strcmp(argv[1], "tcp") == 0;
    modbus_t *link = tcp ? modbus_new_tcp("127.0.0.1", atoi(argv[2]))
                         : modbus_new_rtu(argv[2], 115200, 'N', 8, 1);
    modbus_mapping_t *map = modbus_mapping_new(CHANNELS, CHANNELS, 0, 0);
    uint8_t request[MODBUS_MAX_ADU_LENGTH], shown[CHANNELS] = {0};
    setvbuf(stdin, NULL, _IONBF, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);
    modbus_set_slave(link, 1);
    int listener = tcp ? modbus_tcp_listen(link, 1) : -1;
    if (tcp ? listener < 0 : modbus_connect(link) < 0) return 1;
    puts("ready");

    for (;;) {
        struct pollfd waiting[] = {
            {STDIN_FILENO, POLLIN, 0}, {listener, POLLIN, 0}, {modbus_get_socket(link), POLLIN, 0}};
        poll(waiting, 3, -1);
        if (waiting[0].revents) {
            char line[32];
            unsigned number, value;
            if (!fgets(line, sizeof line, stdin)) return 0;
            if (sscanf(line, "%u %u", &number, &value) == 2 && number < CHANNELS)
                map->tab_input_bits[number] = value;
        } else if (waiting[1].revents) {
            modbus_close(link);
            modbus_tcp_accept(link, &listener);
        } else {
            int length = modbus_receive(link, request);
            if (length > 0) modbus_reply(link, request, length, map);
            if (length < 0 && tcp) modbus_close(link);
        }
        if (memcmp(shown, map->tab_bits, CHANNELS)) {
            memcpy(shown, map->tab_bits, CHANNELS);
            for (int n = 0; n < CHANNELS; n++) putchar('0' + shown[n]);
            putchar('\n');
        }
    }
}
